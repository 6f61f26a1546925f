# docker compose up, then open http://localhost:8700.
services:
  sandbox:
    build: .
    image: spotnana-sandbox
    pull_policy: build # the image is in no registry
    environment:
      SANDBOX_SCENARIO: /scenarios/my-scenario.yaml
      SANDBOX_STRICT: "true"
      # Other services call it as "sandbox", and your browser as this.
      SANDBOX_BROWSER_HOST: localhost
      # SANDBOX_DATA: /data # keeps the state across restarts
    ports: ["127.0.0.1:8700-8706:8700-8706"]
    volumes:
      # The folder, not the file: an editor that saves by renaming would leave a mounted file behind.
      - ./examples:/scenarios:ro
      - data:/data
    extra_hosts: ["host.docker.internal:host-gateway"]
    read_only: true

volumes:
  data:
