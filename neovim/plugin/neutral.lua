vim.filetype.add({ extension = { ntpl = 'neutral' } })

if vim.fn.has('nvim-0.11') == 1 then
  vim.lsp.enable('neutral')
end
