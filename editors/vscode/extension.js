// Starts `strd lsp`, gives it the keys, and lights the steps that it says are sounding.
import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node.js';

/** @type {LanguageClient | undefined} */
let client;

/**
 * @param {LanguageClient} server
 * @param {string} command
 */
async function send(server, command) {
  const editor = vscode.window.activeTextEditor;
  const { asUri, asPosition } = server.code2ProtocolConverter;
  const place = editor ? [asUri(editor.document.uri), asPosition(editor.selection.active)] : [];
  try {
    await server.sendRequest('workspace/executeCommand', { command, arguments: place });
  } catch (refusal) {
    vscode.window.showWarningMessage(refusal instanceof Error ? refusal.message : String(refusal));
  }
}

/** @param {vscode.ExtensionContext} context */
export async function activate(context) {
  const settings = vscode.workspace.getConfiguration('strd');
  const program = { command: settings.get('path', 'strd'), args: ['lsp', ...settings.get('options', [])] };
  const server = (client = new LanguageClient('strd', 'strd', program, { documentSelector: [{ language: 'strd' }] }));
  const lit = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
    outline: '1px solid',
  });
  server.onNotification('strd/lit', (/** @type {{uri: string, ranges: import('vscode-languageclient').Range[]}} */ { uri, ranges }) => {
    for (const editor of vscode.window.visibleTextEditors) {
      const isIt = server.code2ProtocolConverter.asUri(editor.document.uri) === uri;
      editor.setDecorations(lit, isIt ? ranges.map((range) => server.protocol2CodeConverter.asRange(range)) : []);
    }
  });
  for (const name of ['play', 'playStatement', 'hush', 'undo', 'redo', 'pause']) {
    context.subscriptions.push(vscode.commands.registerCommand(`strd.editor.${name}`, () => send(server, `strd.${name}`)));
  }
  await server.start();
}

/** @returns {Promise<void> | undefined} */
export function deactivate() {
  return client?.stop();
}
