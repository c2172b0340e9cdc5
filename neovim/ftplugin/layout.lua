require('neutral.ftplugin').set_up('# %s')
