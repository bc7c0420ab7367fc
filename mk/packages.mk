# GROUP-packages installs what is missing of the group [GROUP] of deploy/packages.txt.

INSTALL_PACKAGES ?= yes
PACKAGE_TARGETS := $(shell sed -n 's/^\[\(.*\)\]$$/\1-packages/p' deploy/packages.txt)

.PHONY: $(PACKAGE_TARGETS)
$(filter-out build-packages,$(PACKAGE_TARGETS)): build-packages
$(PACKAGE_TARGETS): %-packages:
	@INSTALL_PACKAGES=$(INSTALL_PACKAGES) sh deploy/install-packages.sh $*
