vim.filetype.add({ extension = { ntpl = 'neutral', btpl = 'brindille', layout = 'layout' } })

if vim.fn.has('nvim-0.11') == 1 then
  require('neutral.attachment').enable()
  require('neutral.completion').enable()
  require('neutral.detection').enable()
  require('neutral.json').enable()
  vim.lsp.enable('neutral')
end

vim.api.nvim_create_user_command('NeutralPreview', function(command)
  require('neutral.preview').open(command.fargs)
end, {
  nargs = '*',
  complete = function() return { 'network', 'scripts' } end,
  desc = 'Show this template in the browser as you type',
})
