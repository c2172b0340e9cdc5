require('neutral.ftplugin').set_up_indentation()
