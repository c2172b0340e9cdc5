local BLOCKS = [[\%(autoescape\|block\|comment\|filter\|for\|if\w*\|spaceless\|verbatim\|with\)\>]]

require('neutral.ftplugin').set_up('{# %s #}', ([[{%% *%s:{%% *\%%(elif\|else\|empty\)\>:{%% *end%s]]):format(BLOCKS, BLOCKS))
