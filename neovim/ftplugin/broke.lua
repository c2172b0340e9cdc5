local BLOCKS = [[\%(autoescape\|block\|blocktrans\w*\|cache\|comment\|filter\|for\|if\w*\|language\|localize\|localtime\|spaceless\|timezone\|verbatim\|with\)\>]]

require('neutral.ftplugin').set_up('broke', '{# %s #}', ([[{%% *%s:{%% *\%%(elif\|else\|empty\|plural\)\>:{%% *end%s]]):format(BLOCKS, BLOCKS))
