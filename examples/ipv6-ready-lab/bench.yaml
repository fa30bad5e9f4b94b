# The parameters of UE-RG-B-3-AKA, for "lab.sh run". Keep ss first: lab.sh gives the UE everything from "ue:" on.

ss:
  address: 3ffe:501:ffff:100::10
  protectedPort: 10001

ue:
  security: [ims-aka]
  domain: under.test.com
  impi: UEa1_private@under.test.com
  impus: ['sip:UEa1_public_1@under.test.com']
  aka: # Milenage test set 1 of TS 35.208
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    op: cdc202d5123e20f62b6d676ac72cb318
    amf: b9b9
  control:
    start: 'exec "$(dirname "$IMS_BENCH")/lab.sh" ue'
