//! The grammar writer's tools: formatter, tests, language server and playground.
