//! What the server can do, and the answer to each request.

use std::rc::Rc;

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self as method, Request as Method};
use lsp_types::{
    CodeActionKind, SemanticTokens, TextDocumentPositionParams, TextDocumentSyncKind, Uri,
};
use serde_json::{Value, json};

use super::document::Document;
use super::scope::Scope;
use super::workspace::Files;
use super::{Server, colours, complete, edits, hover, navigate};

pub(super) type Answer<T = Value> = Result<T, (ErrorCode, String)>;

pub(super) fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {
            "openClose": true,
            "change": TextDocumentSyncKind::INCREMENTAL,
            "save": true,
        },
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
        "completionProvider": { "triggerCharacters": ["%", "@", "&"] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": { "legend": colours::legend(), "full": true },
        "workspaceSymbolProvider": true,
    })
}

fn parameters<M: Method>(request: &Request) -> Answer<M::Params> {
    serde_json::from_value(request.params.clone())
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

impl Server<'_> {
    pub(super) fn answer(&mut self, request: &Request) -> Answer {
        match request.method.as_str() {
            method::GotoDefinition::METHOD => {
                let asked = parameters::<method::GotoDefinition>(request)?;
                let (document, at) = self.place(&asked.text_document_position_params)?;
                Ok(json!(navigate::definition(&mut self.workspace, &document, at)))
            }
            method::References::METHOD => {
                let asked = parameters::<method::References>(request)?;
                let (document, at) = self.place(&asked.text_document_position)?;
                let all = asked.context.include_declaration;
                Ok(json!(navigate::references(&mut self.workspace, &document, at, all)))
            }
            method::DocumentHighlightRequest::METHOD => {
                let asked = parameters::<method::DocumentHighlightRequest>(request)?;
                let (document, at) = self.place(&asked.text_document_position_params)?;
                self.in_scope(&document, |scope| json!(navigate::highlights(scope, &document, at)))
            }
            method::PrepareRenameRequest::METHOD => {
                let asked = parameters::<method::PrepareRenameRequest>(request)?;
                let (document, at) = self.place(&asked)?;
                Ok(json!(
                    navigate::renamable(&document, at).map(|it| document.lines.range(it.span))
                ))
            }
            method::Rename::METHOD => {
                let asked = parameters::<method::Rename>(request)?;
                let (document, at) = self.place(&asked.text_document_position)?;
                let edit = navigate::rename(&mut self.workspace, &document, at, &asked.new_name);
                Ok(json!(edit.map_err(|reason| (ErrorCode::RequestFailed, reason))?))
            }
            method::Completion::METHOD => {
                let asked = parameters::<method::Completion>(request)?;
                let (document, at) = self.place(&asked.text_document_position)?;
                self.in_scope(&document, |scope| json!(complete::complete(scope, &document, at)))
            }
            method::HoverRequest::METHOD => self.hover(request),
            method::DocumentSymbolRequest::METHOD => self.document_symbols(request),
            method::WorkspaceSymbolRequest::METHOD => self.workspace_symbols(request),
            method::SemanticTokensFullRequest::METHOD => {
                let asked = parameters::<method::SemanticTokensFullRequest>(request)?;
                let document = self.document(&asked.text_document.uri)?;
                self.in_scope(&document, |scope| {
                    json!(SemanticTokens {
                        result_id: None,
                        data: colours::colours(scope, &document)
                    })
                })
            }
            method::Formatting::METHOD => {
                let asked = parameters::<method::Formatting>(request)?;
                Ok(json!(edits::formatting(&*self.document(&asked.text_document.uri)?)))
            }
            method::CodeActionRequest::METHOD => self.code_actions(request),
            other => {
                Err((ErrorCode::MethodNotFound, format!("the server has no method `{other}`")))
            }
        }
    }

    /// Whether a request is a hover that would lack facts which are about to come.
    pub(super) fn must_wait(&mut self, request: &Request) -> bool {
        request.method == method::HoverRequest::METHOD
            && parameters::<method::HoverRequest>(request)
                .and_then(|asked| self.place(&asked.text_document_position_params))
                .is_ok_and(|(document, _)| self.jobs.awaits_facts(&document.path))
    }

    fn hover(&mut self, request: &Request) -> Answer {
        let asked = parameters::<method::HoverRequest>(request)?;
        let (document, at) = self.place(&asked.text_document_position_params)?;
        let files = navigate::files_around(&mut self.workspace, &document);
        let facts = self.jobs.facts(&document.path);
        Ok(json!(hover::hover(&Scope::new(&files, &document), &document, at, facts)))
    }

    fn document_symbols(&mut self, request: &Request) -> Answer {
        let asked = parameters::<method::DocumentSymbolRequest>(request)?;
        let document = self.document(&asked.text_document.uri)?;
        let is_nested =
            self.client_can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        self.in_scope(&document, |scope| match is_nested {
            true => json!(navigate::symbols(scope, &document)),
            false => json!(navigate::flat_symbols(scope, &document)),
        })
    }

    fn workspace_symbols(&mut self, request: &Request) -> Answer {
        let query = parameters::<method::WorkspaceSymbolRequest>(request)?.query.to_lowercase();
        let files: Files = self.workspace.open_grammars().into_values().flatten().collect();
        let mut symbols = Vec::new();
        if let Some((_, first)) = files.first() {
            let scope = Scope::new(&files, first);
            symbols.extend(files.values().flat_map(|file| navigate::flat_symbols(&scope, file)));
        }
        symbols.retain(|symbol| symbol.name.to_lowercase().contains(&query));
        Ok(json!(symbols))
    }

    fn code_actions(&mut self, request: &Request) -> Answer {
        let asked = parameters::<method::CodeActionRequest>(request)?;
        let document = self.document(&asked.text_document.uri)?;
        if asked.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
            return Ok(json!([]));
        }

        // While an analysis runs, the editor still shows the diagnostics of the one before.
        let mut diagnostics = self.jobs.diagnostics(&document.uri);
        if diagnostics.is_empty() {
            diagnostics = asked.context.diagnostics;
        }
        Ok(json!(edits::fixes(&document, asked.range, &diagnostics)))
    }

    fn document(&mut self, uri: &Uri) -> Answer<Rc<Document>> {
        let unknown = || (ErrorCode::InvalidParams, format!("{} is not open", uri.as_str()));
        self.workspace.document(uri).ok_or_else(unknown)
    }

    fn place(&mut self, place: &TextDocumentPositionParams) -> Answer<(Rc<Document>, usize)> {
        let document = self.document(&place.text_document.uri)?;
        let at = document.lines.offset(place.position);
        Ok((document, at))
    }

    fn in_scope(&mut self, document: &Document, answer: impl FnOnce(&Scope) -> Value) -> Answer {
        let files = navigate::files_around(&mut self.workspace, document);
        Ok(answer(&Scope::new(&files, document)))
    }
}
