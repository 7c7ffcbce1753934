# Installing, the source archive and the Debian package.
.PHONY: install uninstall dist deb

# scripts/install-files holds the one list of what goes where.
INSTALL_FILES = BUILD='$(BUILD)' VERSION='$(VERSION)' SONAME='$(SONAME)' PRIVATE_LIBS='$(MILL_LIBS)' scripts/install-files
# Where $(PYTHON) looks for packages below PREFIX; empty without Python.
PYTHONDIR ?= $(shell $(PYTHON) scripts/python-folder "$(PREFIX)" 2>/dev/null)
LIBDIR ?= $(PREFIX)/lib

install: all
	@PYTHONDIR="$(PYTHONDIR)" $(INSTALL_FILES) install "$(DESTDIR)" "$(PREFIX)" "$(LIBDIR)"

uninstall:
	@PYTHONDIR="$(PYTHONDIR)" $(INSTALL_FILES) uninstall "$(DESTDIR)" "$(PREFIX)" "$(LIBDIR)"

DIST_FILES := Makefile MANIFEST.in README.md pyproject.toml setup.py configs docs include python results/.gitkeep scripts src tests \
  .ci .clang-format .clang-tidy .flake8 .gitignore .mypy.ini
dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/milldyn-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
	  --exclude=__pycache__ --exclude='.*_cache' --exclude='*~' --exclude='*.egg-info' --transform='s|^|milldyn-$(VERSION)/|S' $(wildcard $(DIST_FILES))

# The package's program is linked to shared libraries only, so that Debian's updates of them reach it.
deb: all
	rm -rf $(BUILD)/deb
	@PYTHONDIR=/usr/lib/python3/dist-packages \
	  $(INSTALL_FILES) install $(BUILD)/deb/debian/milldyn /usr /usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	$(LINK_PROGRAM) -o $(BUILD)/deb/debian/milldyn/usr/bin/milldyn
	scripts/build-deb $(BUILD)/deb $(VERSION) $(BUILD)
