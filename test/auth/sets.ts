export const hex = (text) => Buffer.from(text, 'hex');

/** Milenage test sets 1 to 3 of TS 35.207. */
export const SETS = [
  {
    k: '465b5ce8b199b49faa5f0a2ee238a6bc',
    op: 'cdc202d5123e20f62b6d676ac72cb318',
    opc: 'cd63cb71954a9f4e48a5994e37a02baf',
    rand: '23553cbe9637a89d218ae64dae47bf35',
    sqn: 'ff9bb4d0b607',
    amf: 'b9b9',
    f1: '4a9ffac354dfafb3',
    f1Star: '01cfaf9ec4e871e9',
    res: 'a54211d5e3ba50bf',
    ck: 'b40ba9a3c58b2a05bbf0d987b21bf8cb',
    ik: 'f769bcd751044604127672711c6d3441',
    ak: 'aa689c648370',
    akS: '451e8beca43b',
  },
  {
    k: '0396eb317b6d1c36f19c1c84cd6ffd16',
    op: 'ff53bade17df5d4e793073ce9d7579fa',
    opc: '53c15671c60a4b731c55b4a441c0bde2',
    rand: 'c00d603103dcee52c4478119494202e8',
    sqn: 'fd8eef40df7d',
    amf: 'af17',
    f1: '5df5b31807e258b0',
    f1Star: 'a8c016e51ef4a343',
    res: 'd3a628ed988620f0',
    ck: '58c433ff7a7082acd424220f2b67c556',
    ik: '21a8c1f929702adb3e738488b9f5c5da',
    ak: 'c47783995f72',
    akS: '30f1197061c1',
  },
  {
    k: 'fec86ba6eb707ed08905757b1bb44b8f',
    op: 'dbc59adcb6f9a0ef735477b7fadf8374',
    opc: '1006020f0a478bf6b699f15c062e42b3',
    rand: '9f7c8d021accf4db213ccff0c7f71a6a',
    sqn: '9d0277595ffc',
    amf: '725c',
    f1: '9cabc3e99baf7281',
    f1Star: '95814ba2b3044324',
    res: '8011c48c0c214ed2',
    ck: '5dbdbb2954e8f3cde665b046179a5098',
    ik: '59a92d3b476a0443487055cf88b2307b',
    ak: '33484dc2136b',
    akS: 'deacdd848cc6',
  },
].map((set) => Object.fromEntries(Object.entries(set).map(([name, value]) => [name, hex(value)])));

export const [SET_1] = SETS;
export const MILENAGE_KEY = { algorithm: 'milenage', k: SET_1.k, opc: SET_1.opc };
export const XOR_KEY = { algorithm: 'xor', k: hex('000102030405060708090a0b0c0d0e0f'), resLength: 16 };
