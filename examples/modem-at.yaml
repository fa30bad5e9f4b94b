# A VoLTE modem with a test USIM, switched with AT+CFUN (TS 27.007) over its serial device.
# This file was not tried on hardware. Replace the address, the IMSI, the key and the device with yours.
#
# The lab's radio network must give the modem ss.address as its P-CSCF. Keep ModemManager off the device.
# stty fails if the device is missing, before the shell could create a file of that name.
# The commands do not read the modem's answer.

ss:
  address: 198.51.100.1
  ipsec: esp

ue:
  security: [ims-aka]
  imsi: '001010123456789'
  mncLength: 2
  aka:
    algorithm: xor
    k: '000102030405060708090a0b0c0d0e0f'
  capabilities: [mtsi, smsip]
  control:
    # Off first, so that a modem that is already on registers afresh.
    start: >-
      stty -F /dev/ttyUSB2 115200 raw -echo clocal &&
      printf 'AT+CFUN=4\r' > /dev/ttyUSB2 && sleep 5 &&
      printf 'AT+CFUN=1\r' > /dev/ttyUSB2
    deregister: stty -F /dev/ttyUSB2 clocal && printf 'AT+CFUN=4\r' > /dev/ttyUSB2
    stop: stty -F /dev/ttyUSB2 clocal && printf 'AT+CFUN=4\r' > /dev/ttyUSB2

timing:
  startup: 180 # the modem has to find the cell and attach first
