-- Neovim's plugin managers load a repository from its top. The plugin itself is in `neovim/`.
local this_file = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p')
local folder = vim.fs.normalize(vim.fs.dirname(vim.fs.dirname(this_file)) .. '/neovim')

local paths = vim.tbl_map(vim.fs.normalize, vim.opt.runtimepath:get())
if not vim.list_contains(paths, folder) then
  -- Where a plugin belongs: after the user's own files, and before Neovim's and the `after` folders.
  local runtime_index = vim.fn.index(paths, vim.fs.normalize(vim.env.VIMRUNTIME))
  vim.opt.runtimepath = vim.fn.insert(vim.opt.runtimepath:get(), folder, math.max(runtime_index, 0))
end
vim.cmd('source ' .. vim.fn.fnameescape(folder .. '/plugin/neutral.lua'))
