.PHONY: build-packages lint-packages
build-packages lint-packages:
