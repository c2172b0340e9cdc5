require('neutral.ftplugin').set_up('{{* %s *}}', [[{{\%(if\>\|#\w\+\|literal\>\):{{else\%(if\)\=\>:{{/\w\+]])
