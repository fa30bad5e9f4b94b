# SIPp as a UE with GIBA, for 11.1.
ss:
  address: 127.0.0.1
  port: 5060
ue:
  security: giba
  imsi: 001010123456789
  control:
    start: >-
      sipp "$IMS_SS_ADDRESS:$IMS_SS_PORT" -sf "$(dirname "$IMS_BENCH")/11.1-giba.xml"
      -i 127.0.0.1 -ci 127.0.0.1 -p 5080 -m 1 -nostdin -default_behaviors abortunexp
timing:
  scale: 1
