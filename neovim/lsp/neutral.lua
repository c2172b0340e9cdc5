---@type vim.lsp.Config
return {
  cmd = { 'neutral-lsp' },
  filetypes = { 'neutral' },
  root_markers = { 'neutral.toml', '.git' },
}
