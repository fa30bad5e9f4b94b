<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Answer each REGISTER with one fixed 401">
  <recv request="REGISTER" />
  <send>
    <![CDATA[
      SIP/2.0 401 Unauthorized
      [last_Via:]
      [last_From:]
      [last_To:];tag=fixed
      [last_Call-ID:]
      [last_CSeq:]
      WWW-Authenticate: Digest realm="ims.example", nonce="I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=", algorithm=AKAv1-MD5, qop="auth"
      Security-Server: ipsec-3gpp;q=0.9;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=256;spi-s=257;port-c=5063;port-s=5062
      Content-Length: 0

    ]]>
  </send>
</scenario>
