# Stands in for the SDK's rules.mk, with this machine's compiler. The test passes WORK, and
# libcurl's TARGET_CPPFLAGS and TARGET_LDFLAGS.

INCLUDE_DIR:=$(TOPDIR)/include
BUILD_DIR:=$(WORK)/build
DL_DIR:=$(WORK)/dl

TARGET_CC:=cc
TARGET_CFLAGS:=-O0 -pipe -Wformat -Werror=format-security

CP:=cp -fpR
INSTALL_DIR:=install -d -m0755
INSTALL_BIN:=install -m0755
