// Sends with nodemailer, reads with the npm MailHog client, and prints what it saw.
import mailhog from "mailhog";
import nodemailer from "nodemailer";

const [api, smtp] = process.argv.slice(2).map((url) => new URL(url));
const client = mailhog({ host: "127.0.0.1", port: api.port });
await nodemailer.createTransport({ host: "127.0.0.1", port: smtp.port, auth: { user: "any", pass: "thing" } }).sendMail({
  from: "app@partner.example",
  to: "ann@x.example",
  subject: "Zürich", // one word: this client leaves the underscore of an encoded space as it is
  text: "Grüezi",
  attachments: [{ filename: "plan.txt", content: "day one" }],
});

const mail = await client.latestTo("ann@x.example");
const otpText = (await client.latestContaining("verification")).text;
await client.deleteMessage(mail.ID);
await client.deleteAll();
const left = (await client.messages()).total;
console.log(JSON.stringify({ subject: mail.subject, text: mail.text, attachment: mail.attachments[0].name, otpText, left }));
