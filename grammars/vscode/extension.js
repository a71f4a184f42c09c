const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("lmo").get("command");
  client = new LanguageClient(
    "lmo",
    "LMO",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "lmo" })),
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{lmo,yaml,yml}") },
    },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
