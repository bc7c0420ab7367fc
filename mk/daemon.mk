DAEMON += $(call objects,server/service/*.c)
