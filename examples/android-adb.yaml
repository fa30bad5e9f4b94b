# An Android phone with a programmable USIM, switched through airplane mode over adb.
# This file was not tried on hardware. Replace the address, the IMSI and the keys (Milenage test set 1) with yours.
#
# The lab's radio network must give the phone ss.address as its P-CSCF. ESP needs root, so authorise root's adb key on
# the phone. Run `adb start-server` beforehand; with several phones attached, set ANDROID_SERIAL.

ss:
  address: 198.51.100.1
  ipsec: esp

ue:
  security: [ims-aka]
  imsi: '001010123456789'
  mncLength: 2
  aka:
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    opc: cd63cb71954a9f4e48a5994e37a02baf
  capabilities: [mtsi, smsip]
  control:
    # Off first, so that a phone that is already on registers afresh.
    start: >-
      adb shell cmd connectivity airplane-mode enable && sleep 5 &&
      adb shell cmd connectivity airplane-mode disable
    deregister: adb shell cmd connectivity airplane-mode enable
    stop: adb shell cmd connectivity airplane-mode enable

timing:
  startup: 180 # the phone has to find the cell and attach first
