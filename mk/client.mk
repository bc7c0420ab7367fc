# make builders   write the Python client's builders anew, after a change to the OpenAPI file

.PHONY: builders
builders: | build-packages
	$(PYTHON) mk/write_builders.py api-spec/openapi.yaml clients/python/fano/builders.py
