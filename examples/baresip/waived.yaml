# As bench.yaml, with waivers for what baresip lacks in every registration. The rest of it then gets verdicts.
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
    deregister: bash -c 'echo /quit > /dev/udp/127.0.0.1/5555'
    call: bash -c 'echo "/dial $IMS_CALLEE" > /dev/udp/127.0.0.1/5555'
    hangUp: bash -c 'echo /hangup > /dev/udp/127.0.0.1/5555'
timing:
  scale: 100
waivers:
  - { check: arrival.subscribe, reason: baresip has no reg event package }
  - { check: A.1.1.route, reason: baresip names its outbound proxy in Route }
  - { check: A.1.1.supported.path, reason: baresip has no Path }
  - { check: A.1.1.access-network.dsl, reason: baresip has no P-Access-Network-Info }
  - { check: A.1.1.authorization.present, reason: baresip sends Authorization only after a challenge }
