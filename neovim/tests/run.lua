-- From the root of the repository, after `cargo build`: nvim --clean -l neovim/tests/run.lua
-- Each test drives a fresh Neovim with the plugin and the real server.

package.path = 'neovim/tests/?.lua;' .. package.path
local support = require('support')
local open, same = support.open, support.same
local scratch = vim.fn.tempname()

local function output(command)
  local result = vim.system(command, { text = true }):wait()
  assert(result.code == 0, result.stderr)
  return result.stdout
end

local function with_html_parser()
  local packages = vim.json.decode(output({ 'cargo', 'metadata', '--format-version=1', '--locked' })).packages
  local html = vim.iter(packages):find(function(package) return package.name == 'tree-sitter-html' end)
  local source, folder = vim.fs.dirname(html.manifest_path) .. '/src', scratch .. '/html'
  vim.fn.mkdir(folder .. '/parser', 'p')
  output({ 'cc', '-shared', '-fPIC', '-I', source, source .. '/parser.c', source .. '/scanner.c', '-o', folder .. '/parser/html.so' })
  return ('vim.opt.runtimepath:append(%q)'):format(folder)
end

local IS_COLOURED = 'vim.b.ts_highlight'
local HEALTH = 'vim.cmd("checkhealth neutral"); return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\\n")'
local tests = vim.tbl_extend('error', require('attachment'), require('completion'), require('loading'), require('refactoring'), require('typing'))

function tests.a_mistake_is_shown_and_its_quick_fix_repairs_it()
  local run, await = open()
  await('vim.tbl_map(function(found) return { found.code, found.col } end, vim.diagnostic.get(0))', { { 'unknown-bif', 8 } })
  run('vim.fn.cursor(1, 10); vim.lsp.buf.code_action({ apply = true, filter = function(fix) return fix.isPreferred end })')
  await('{ vim.fn.getline(1), #vim.diagnostic.get(0), notes }', { '<p>é {:filled; a >> x :}</p>', 0, {} })
end

function tests.bifs_are_coloured_and_html_falls_back_on_the_syntax_file()
  local run, await = open()
  await(IS_COLOURED, true)
  run('vim.treesitter.get_parser():parse(true)')
  local captures = vim.iter(run('return vim.treesitter.get_captures_at_pos(0, 1, 3)'))
  same(captures:filter(function(found) return not vim.startswith(found.capture, '_') end):last().capture, 'keyword.repeat')
  await('vim.fn.synIDattr(vim.fn.synID(3, 4, 1), "name")', 'htmlTagName')
  await('vim.fn.synIDattr(vim.fn.synID(2, 18, 1), "name")', '')
end

function tests.html_is_one_document_across_bifs_and_comments_stay_template_comments()
  local run, await = open(with_html_parser())
  await(IS_COLOURED, true)
  local trees = 'local parser = vim.treesitter.get_parser(); parser:parse(true); local trees = parser:children().html:trees();'
  same(run(trees .. 'return { #trees, trees[1]:root():has_error(), trees[1]:root():named_child_count() }'), { 1, false, 2 })
  same(run('vim.cmd("normal 3Ggcc"); return vim.fn.getline(3)'), '  {:* <li>{:;v:}</li> *:}')
end

function tests.percent_and_folds_span_a_bif()
  local run, await = open()
  await(IS_COLOURED, true)
  same(run('vim.cmd("normal 2G0%"); return vim.fn.line(".")'), 4)
  run('vim.cmd("setlocal foldmethod=expr foldexpr=v:lua.vim.treesitter.foldexpr()")')
  await('{ vim.fn.foldlevel(1), vim.fn.foldlevel(2), vim.fn.foldlevel(4) }', { 0, 1, 1 })
end

--- Checks the syntax group at the first occurrence of each text.
local function check_colours(filetype, lines, expected)
  local run = open(('lines = %s'):format(vim.inspect(lines)))
  run(('vim.cmd.enew(); vim.fn.setline(1, lines); vim.bo.filetype = %q'):format(filetype))
  local group = 'vim.fn.cursor(1, 1); vim.fn.search(%q, "c"); return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")'
  for text, name in pairs(expected) do
    same({ text, run(group:format('\\V' .. text)) }, { text, name })
  end
end

function tests.brindille_is_coloured_in_every_part_of_html()
  check_colours('brindille', {
    '<a href="{{$to|or:"x"}}" {{if $a > 1}}hidden{{/if}}>{{:assign n=2}}{{bird}}{{* {{$no}} *}}</a>',
    '<script>go("{{$js}}")</script><style>p { top: {{$css}} }</style>{{literal}}{{$raw}}{{/literal}}<em>',
  }, {
    ['$to'] = 'brindilleVariable', ['|or'] = 'brindilleFilter', ['if $a'] = 'brindilleKeyword', [':assign'] = 'brindilleFunction',
    bird = 'htmlLink', ['$no'] = 'brindilleComment', ['$js'] = 'brindilleVariable', ['$css'] = 'brindilleVariable',
    ['$raw'] = 'brindilleLiteral', ['em>'] = 'htmlTagName',
  })
end

function tests.broke_is_coloured_in_every_part_of_html()
  check_colours('broke', {
    '<a href="{{ to|add:"x" }}" {% if a > 1 and b %}hidden{% endif %}>{# {{ no }} #}</a>',
    '<script>go("{{ js }}")</script><style>p { left: {{ css }} }</style>{% verbatim %}{{ raw }}{% endverbatim %}<em>',
  }, {
    to = 'brokeVariable', ['|add'] = 'brokeFilter', ['if a'] = 'brokeKeyword', ['and'] = 'brokeOperator', no = 'brokeComment',
    js = 'brokeVariable', css = 'brokeVariable', raw = 'brokeVerbatim', ['em>'] = 'htmlTagName',
  })
end

function tests.ebi_is_coloured_in_text_and_attributes()
  check_colours('ebi', {
    '<p x-if="count(list) > 1" id="{key}" title="a {part}">{@meta} { spaced }</p><i x-else></i>',
    '<script x-as="sum">max(total, 2)</script><script>go("{js}")</script><em>',
  }, {
    ['x-if'] = 'ebiDirective', count = 'ebiFunction', list = 'ebiVariable', key = 'ebiVariable', part = 'htmlString',
    ['@meta'] = 'ebiVariable', spaced = '', ['x-else'] = 'ebiDirective', total = 'ebiVariable', js = 'ebiVariable', ['em>'] = 'htmlTagName',
  })
end

function tests.layout_is_coloured_by_prefix_and_indentation()
  check_colours('layout', {
    '# note', '  more', '=Card:"Hi $$', '  !if count($list):', '    "Dear $name', '      again', "    'raw $kept", '  <p>', '    words', 'Menu:x',
  }, {
    more = 'layoutComment', Card = 'layoutName', ['$$'] = 'layoutPlaceholder', ['!if'] = 'layoutCommand', ['$list'] = 'layoutVariable',
    ['$name'] = 'layoutVariable', again = 'layoutOutput', ['$kept'] = 'layoutLiteral', ['<p>'] = 'layoutTag', words = 'layoutMarkup', Menu = 'layoutCall',
  })
  same(open()('vim.cmd.edit("a.layout"); return { vim.bo.filetype, vim.bo.commentstring }'), { 'layout', '# %s' })
end

function tests.a_sound_set_up_is_healthy()
  local health = open()(HEALTH)
  assert(health:find('The parser is loaded') and not health:find('ERROR'), health)
end

function tests.a_missing_server_or_compiler_says_what_to_do()
  local run, await = open('vim.lsp.config("neutral", { cmd = { "absent-server" } })', { CC = 'absent-cc' })
  await('notes', {
    'The Neutral language server `absent-server` was not found. See :help neutral-server.',
    'Neutral BIFs get no tree-sitter colours: the C compiler `absent-cc` was not found; install one, or name one in $CC',
  })
  same(select(2, run(HEALTH):gsub('ERROR', '')), 2)
  same(run('vim.cmd("help neutral-server"); return vim.fn.expand("%:t")'), 'neutral.txt')
end

local failures = 0
for name, test in vim.spairs(tests) do
  local has_passed, problem = pcall(test)
  failures = failures + (has_passed and 0 or 1)
  support.close_all()
  io.stdout:write(name, has_passed and ': ok\n' or (': FAILED\n%s\n'):format(problem))
end
vim.cmd.cquit({ count = math.min(failures, 1) })
