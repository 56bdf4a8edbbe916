version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, revive, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
    rules:
      # There, converting a product to its own type is what stops the compiler from fusing it.
      - path: internal/core/exact/
        linters: [unconvert]
formatters:
  enable: [gofmt]
