# A fixed-line home gateway with SIP Digest, for H.11.2. It needs no privileges.
# This file was not tried on hardware. Replace the addresses, the identities and the password with yours.
#
# In the gateway's telephony settings, enter domain as the registrar, ss.address as the outbound proxy, impi as the
# authentication name, and the password. There are no control commands, so the suite asks you to switch it on and off.

ss:
  address: 198.51.100.1
  port: 5060

ue:
  security: [sip-digest]
  address: 198.51.100.2 # other devices on this network are not taken for the gateway
  domain: ims.example.com
  impi: gateway@ims.example.com
  impus: ['sip:+15550100@ims.example.com', 'tel:+15550100']
  password: 'replace-this-password'

timing:
  startup: 300 # a gateway can take minutes to boot
