# SIPp as a UE that has IMS AKA but no security agreement, for 8.1.
ss:
  address: 127.0.0.1
  port: 5060
  ipsec: none
  transport: udp
ue:
  security: ims-aka
  imsi: 001010123456789
  # SIPp 3.6.1 takes these as text. The script has the same values.
  aka:
    k: 53697070546573744b65793030303031 # SippTestKey00001
    op: 53697070546573744f70657261746f72 # SippTestOperator
    amf: 414d # AM
  control:
    start: >-
      sipp "$IMS_SS_ADDRESS:$IMS_SS_PORT" -sf "$(dirname "$IMS_BENCH")/8.1-aka-none.xml"
      -i 127.0.0.1 -ci 127.0.0.1 -p 5080 -m 1 -nostdin -default_behaviors abortunexp
      -auth_uri ims.mnc001.mcc001.3gppnetwork.org
timing:
  scale: 1
