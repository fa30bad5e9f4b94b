# Unmodified baresip as a UE with SIP Digest. Its clock and that of the SS both run 100 times as fast.
ss:
  address: 127.0.0.1
  port: 5060
ue:
  security: sip-digest
  domain: ims.example
  impi: baresip@ims.example
  impus: sip:baresip@ims.example
  password: example-password
  control:
    start: faketime -f '+0 x100' baresip -4 -f "$(dirname "$IMS_BENCH")"
timing:
  scale: 100
