-- Attaches the server to the project's schemas, locales and data files, beside any JSON server. Only the server can
-- tell them from other JSON.
local buffers = require('neutral.buffers')

local M = {}

local FILETYPES = { 'json', 'jsonc' }
local PATIENCE_MILLISECONDS = 10000
--- What is left to the JSON server, or to Neovim.
local NOT_IN_JSON = {
  'textDocument/documentHighlight',
  'textDocument/documentLink',
  'textDocument/documentSymbol',
  'textDocument/foldingRange',
  'textDocument/formatting',
  'textDocument/inlayHint',
  'textDocument/linkedEditingRange',
  'textDocument/onTypeFormatting',
  'textDocument/rangeFormatting',
  'textDocument/selectionRange',
  'textDocument/semanticTokens/full',
}

---@type table<integer, true> The clients that have been told what to leave alone.
local restrained = {}

---@param buffer integer
---@return boolean
local function is_json(buffer)
  return vim.api.nvim_buf_is_loaded(buffer) and vim.list_contains(FILETYPES, vim.bo[buffer].filetype) and buffers.is_file(buffer)
end

---@param buffer integer
---@return boolean
local function is_served(buffer)
  return #vim.lsp.get_clients({ name = 'neutral', bufnr = buffer, _uninitialized = true }) > 0
end

---@param buffer integer
local function start_server(buffer)
  if is_json(buffer) then
    local config = vim.deepcopy(vim.lsp.config.neutral)
    config.root_dir = vim.fs.root(buffer, config.root_markers)
    vim.lsp.start(config, { bufnr = buffer })
  end
end

--- With no server for the file's folder, its program is asked, once for each saved text.
---@param buffer integer
local function ask_program(buffer)
  local server = vim.lsp.config.neutral.cmd
  if type(server) ~= 'table' or vim.b[buffer].neutral_json_detected then
    return
  end
  vim.b[buffer].neutral_json_detected = true
  local command = vim.list_extend(vim.list_slice(server), { '--detect-json', vim.api.nvim_buf_get_name(buffer) })
  -- Failures are silent, since the file is most likely none of ours.
  pcall(vim.system, command, { text = true, timeout = PATIENCE_MILLISECONDS }, vim.schedule_wrap(function(result)
    if result.code == 0 and vim.trim(result.stdout) ~= '' then
      start_server(buffer)
    end
  end))
end

--- Asks one server after the other, until one has the file's project.
---@param buffer integer
---@param clients vim.lsp.Client[]
local function ask_servers(buffer, clients)
  if not is_json(buffer) or is_served(buffer) then
    return
  end
  local client = table.remove(clients)
  if not client then
    return ask_program(buffer)
  end
  client:request('neutral/jsonKind', { textDocument = { uri = vim.uri_from_bufnr(buffer) } }, function(_, answer)
    if not answer then
      ask_servers(buffer, clients)
    elseif type(answer.kind) == 'string' and is_json(buffer) then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end, buffer)
end

---@param buffer integer
local function review(buffer)
  -- Later, because `vim.lsp.enable` detaches the server whenever a buffer gets a type that is no template's.
  vim.schedule(function()
    if vim.lsp.is_enabled == nil or vim.lsp.is_enabled('neutral') then
      ask_servers(buffer, vim.lsp.get_clients({ name = 'neutral' }))
    end
  end)
end

--- Neovim knows only what a server can do in any buffer.
---@param client vim.lsp.Client
---@param buffer integer
local function restrain(client, buffer)
  if not restrained[client.id] then
    restrained[client.id] = true
    local supports_method = client.supports_method
    client.supports_method = function(self, method, asked)
      local is_left = type(asked) == 'number' and vim.list_contains(NOT_IN_JSON, method) and is_json(asked)
      return not is_left and supports_method(self, method, asked)
    end
  end
  local has_formatter = #vim.lsp.get_clients({ bufnr = buffer, method = 'textDocument/rangeFormatting' }) > 0
  if not has_formatter and vim.bo[buffer].formatexpr == 'v:lua.vim.lsp.formatexpr()' then
    vim.bo[buffer].formatexpr = ''
  end
end

function M.enable()
  local group = vim.api.nvim_create_augroup('neutral.json', {})
  vim.api.nvim_create_autocmd('FileType', {
    group = group,
    pattern = FILETYPES,
    callback = function(event)
      vim.b[event.buf].neutral_json_detected = nil
      review(event.buf)
    end,
  })
  -- A template may have begun to load the file since the user was last there.
  vim.api.nvim_create_autocmd({ 'BufEnter', 'BufWritePost', 'BufFilePost' }, {
    group = group,
    callback = function(event)
      if is_json(event.buf) then
        if event.event ~= 'BufEnter' then
          vim.b[event.buf].neutral_json_detected = nil
        end
        review(event.buf)
      end
    end,
  })
  vim.api.nvim_create_autocmd('LspAttach', {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == 'neutral' and is_json(event.buf) then
        restrain(client, event.buf)
      end
    end,
  })
end

return M
