vim.bo.commentstring = "# %s"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"

local config = { name = "lmo", cmd = { vim.g.lmo_command or "lmo", "lsp" }, root_dir = vim.fn.getcwd() }
if vim.lsp.start then
  vim.lsp.start(config)
else -- Neovim 0.7
  vim.g.lmo_client = vim.g.lmo_client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(0, vim.g.lmo_client)
end
