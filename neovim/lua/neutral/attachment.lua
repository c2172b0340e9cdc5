-- When a buffer joins the server, and when it leaves.
local buffers = require('neutral.buffers')

local M = {}

---@type integer? Buffers with no name all have the same URI, so the server gets only this one.
local nameless

---@param buffer integer
---@return boolean
local function is_template(buffer)
  return vim.api.nvim_buf_is_loaded(buffer) and vim.list_contains(vim.lsp.config.neutral.filetypes, vim.bo[buffer].filetype)
end

---@param buffer integer?
---@return boolean
local function is_nameless_template(buffer)
  return buffer ~= nil and is_template(buffer) and vim.api.nvim_buf_get_name(buffer) == ''
end

---@param buffer integer
local function leave(buffer)
  for _, client in ipairs(vim.lsp.get_clients({ name = 'neutral', bufnr = buffer })) do
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

--- The server learns a buffer's language only when the buffer is attached.
---@param buffer integer
local function leave_on_change(buffer)
  local filetype = vim.bo[buffer].filetype
  if vim.b[buffer].neutral_filetype ~= filetype then
    vim.b[buffer].neutral_filetype = filetype
    leave(buffer)
  end
end

--- For a buffer that has just got its name.
---@param buffer integer
local function join(buffer)
  if is_template(buffer) then
    -- Only what `vim.lsp.enable` does for a file type, so that the buffer's options stay.
    vim.api.nvim_exec_autocmds('FileType', { group = 'nvim.lsp.enable', buffer = buffer, modeline = false })
  end
end

--- The configuration's `root_dir`, which is the one place where it can turn a buffer down.
---@param buffer integer
---@param attach fun(root: string?) with no root, Neovim looks for the `root_markers`
function M.admit(buffer, attach)
  -- Later, because a modeline or a script may be about to change the type again.
  vim.schedule(function()
    if is_template(buffer) and buffers.is_file(buffer) then
      attach(nil)
    elseif is_nameless_template(buffer) and (buffer == nameless or not is_nameless_template(nameless)) then
      nameless = buffer
      attach(nil)
    end
  end)
end

function M.enable()
  local group = vim.api.nvim_create_augroup('neutral.attachment', {})
  ---@param event_name string
  ---@param act fun(buffer: integer)
  local function on(event_name, act)
    vim.api.nvim_create_autocmd(event_name, { group = group, nested = true, callback = function(event) act(event.buf) end })
  end
  on('FileType', leave_on_change)
  -- Neovim would send the edits of a renamed buffer under a name that it has not opened.
  on('BufFilePre', leave)
  on('BufFilePost', join)
  -- `:write NAME` names a buffer without those two events.
  on('BufAdd', join)

  vim.api.nvim_create_autocmd('LspAttach', {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == 'neutral' then
        require('neutral.edits').watch(event.buf)
      end
    end,
  })
end

return M
