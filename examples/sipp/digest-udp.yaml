# SIPp as a UE with SIP Digest over UDP, for H.11.2.
ss:
  address: 127.0.0.1
  port: 5060
ue:
  security: sip-digest
  domain: ims.example
  impi: sipp@ims.example
  impus: sip:sipp@ims.example
  password: example-password
  control:
    start: >-
      sipp "$IMS_SS_ADDRESS:$IMS_SS_PORT" -sf "$(dirname "$IMS_BENCH")/H.11.2.xml"
      -i 127.0.0.1 -ci 127.0.0.1 -p 5080 -m 1 -nostdin -default_behaviors abortunexp
      -t u1 -auth_uri ims.example -au sipp@ims.example -ap example-password -set scale 1
timing:
  scale: 1
