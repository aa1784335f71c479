# Stands in for the SDK's package.mk. It leaves a package's files in $(WORK)/NAME/data, and
# conffiles and the hooks in $(WORK)/NAME/control.
# Like the real one, it expands the recipe's blocks within an
# eval, and hands the hooks to the shell through the environment: both decide what a $ becomes.

PKG_BUILD_DIR:=$(BUILD_DIR)/$(PKG_NAME)-$(PKG_VERSION)
CONTROL_PARTS:=conffiles preinst postinst prerm postrm

define Build/Prepare
	tar -xzf $(DL_DIR)/$(PKG_SOURCE) -C $(BUILD_DIR)
endef

define ControlPart
ifdef Package/$(1)/$(2)
export TEXT_$(subst -,_,$(1))_$(2)=$$(call Package/$(1)/$(2))
install: $(1)-$(2)
$(1)-$(2):
	mkdir -p $(WORK)/$(1)/control
	printf '%s\n' "$$$$TEXT_$(subst -,_,$(1))_$(2)" >$(WORK)/$(1)/control/$(2)
endif
endef

define BuildPackage
$(eval $(Package/$(1)))
$(foreach field,TITLE SECTION CATEGORY,$(if $($(field)),,$(error $(1) has no $(field))))
$(foreach part,$(CONTROL_PARTS),$(eval $(call ControlPart,$(1),$(part))))

ifeq ($(1),$(PKG_NAME))
download:
	mkdir -p $(DL_DIR)
	cp $(PKG_SOURCE_URL:file://%=%)/$(PKG_SOURCE) $(DL_DIR)/
	echo '$(PKG_HASH)  $(DL_DIR)/$(PKG_SOURCE)' | sha256sum --check

prepare: download
	mkdir -p $(BUILD_DIR)
	$(Build/Prepare)

compile: prepare
	$(Build/Compile)

endif

install: $(1)-data
$(1)-data: compile
	mkdir -p $(WORK)/$(1)/data
	$(call Package/$(1)/install,$(WORK)/$(1)/data)
endef

.PHONY: download prepare compile install
