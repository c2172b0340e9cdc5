---@type vim.lsp.Config
return {
  cmd = { 'neutral-lsp' },
  filetypes = { 'neutral' },
  root_markers = { 'neutral.toml', '.git' },
  -- The server drops outdated work by itself, and the preview should follow each key.
  flags = { debounce_text_changes = 0 },
}
