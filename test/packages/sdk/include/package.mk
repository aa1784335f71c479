# Stands in for the SDK's package.mk. It leaves the package's files in $(WORK)/data, and conffiles
# and the hooks in $(WORK)/control. Like the real one, it expands the recipe's blocks within an
# eval, and hands the hooks to the shell through the environment: both decide what a $ becomes.

PKG_BUILD_DIR:=$(BUILD_DIR)/$(PKG_NAME)-$(PKG_VERSION)
CONTROL_PARTS:=conffiles preinst postinst prerm postrm

define Build/Prepare
	tar -xzf $(DL_DIR)/$(PKG_SOURCE) -C $(BUILD_DIR)
endef

define ControlPart
ifdef Package/$(1)/$(2)
export TEXT_$(2)=$$(call Package/$(1)/$(2))
install: $(2)
$(2):
	mkdir -p $(WORK)/control
	printf '%s\n' "$$$$TEXT_$(2)" >$(WORK)/control/$(2)
endif
endef

define BuildPackage
$(eval $(Package/$(1)))
$(foreach field,TITLE SECTION CATEGORY,$(if $($(field)),,$(error $(1) has no $(field))))
$(foreach part,$(CONTROL_PARTS),$(eval $(call ControlPart,$(1),$(part))))

download:
	mkdir -p $(DL_DIR)
	cp $(PKG_SOURCE_URL:file://%=%)/$(PKG_SOURCE) $(DL_DIR)/
	echo '$(PKG_HASH)  $(DL_DIR)/$(PKG_SOURCE)' | sha256sum --check

prepare: download
	mkdir -p $(BUILD_DIR)
	$(Build/Prepare)

compile: prepare
	$(Build/Compile)

install: compile
	mkdir -p $(WORK)/data
	$(call Package/$(1)/install,$(WORK)/data)
endef

.PHONY: download prepare compile install $(CONTROL_PARTS)
