// npm's oidc-provider as it comes, with its own login and consent pages. It prints its issuer once it serves.
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1", () => {
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: "spotnana",
        client_secret: "the-right-secret",
        application_type: "native", // whose redirect URI may be on any port (RFC 8252, section 7.3)
        redirect_uris: ["http://localhost/oauth2/idpresponse"],
      },
    ],
    claims: { email: ["email"], profile: ["name"] },
    findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, email: `${id.split("-")[0]}@globex.example` }) }),
  });
  server.on("request", provider.callback());
  console.log(issuer);
});
