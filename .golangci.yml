version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, gocritic, misspell, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    misspell:
      ignore-rules: [nmae, nationalty, travelodge] # typos that the tests make on purpose, and a supplier
    revive:
      enable-default-rules: true
      rules:
        - {name: var-naming, arguments: [[ID]]} # the usual spelling is IdP
  exclusions:
    presets: [std-error-handling]
    rules:
      - {linters: [unparam], text: '\.decode - result 0'} # an interface fixes the signature
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [spotnana-sandbox]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
