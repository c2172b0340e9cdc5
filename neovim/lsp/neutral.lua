---@type vim.lsp.Config
return {
  cmd = { 'neutral-lsp' },
  filetypes = require('neutral.filetypes'),
  root_dir = require('neutral.attachment').admit,
  root_markers = { 'neutral.toml', '.git', 'module.ini' },
  -- The server drops outdated work by itself, and the preview should follow each key.
  flags = { debounce_text_changes = 0 },
}
