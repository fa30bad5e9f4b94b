# As waived.yaml, in real time, with commands that make baresip call and hang up.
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
    start: baresip -4 -f "$(dirname "$IMS_BENCH")"
    call: bash -c 'echo "/dial $IMS_CALLEE" > /dev/udp/127.0.0.1/5555'
    hangUp: bash -c 'echo /hangup > /dev/udp/127.0.0.1/5555'
waivers:
  - { check: A.1.1.route, reason: baresip names its outbound proxy in Route }
  - { check: A.1.1.supported.path, reason: baresip has no Path }
  - { check: A.1.1.access-network.dsl, reason: baresip has no P-Access-Network-Info }
  - { check: A.3.1.access-network, reason: baresip has no P-Access-Network-Info }
