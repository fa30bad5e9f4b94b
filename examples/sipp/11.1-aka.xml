<?xml version="1.0" encoding="UTF-8"?>
<scenario name="11.1 under IMS AKA, without ESP">
  <!-- Annex C.2. SIPp has one socket, which serves as both protected ports. -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.mnc001.mcc001.3gppnetwork.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org>;tag=[pid]-register
      To: <sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      Authorization: Digest username="001010123456789@ims.mnc001.mcc001.3gppnetwork.org", realm="ims.mnc001.mcc001.3gppnetwork.org", uri="sip:ims.mnc001.mcc001.3gppnetwork.org", nonce="", response=""
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=[local_port];port-s=[local_port]
      Require: sec-agree
      Proxy-Require: sec-agree
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true">
    <action>
      <ereg search_in="hdr" header="Security-Server:" regexp=".*" check_it="true" assign_to="server"/>
      <ereg search_in="hdr" header="Security-Server:" regexp="port-s=([0-9]+)" check_it="true" assign_to="match,port"/>
      <setdest host="[remote_ip]" port="[$port]" protocol="udp"/>
    </action>
  </recv>
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.mnc001.mcc001.3gppnetwork.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org>;tag=[pid]-register
      To: <sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      [authentication username=001010123456789@ims.mnc001.mcc001.3gppnetwork.org aka_K=SippTestKey00001 aka_OP=SippTestOperator aka_AMF=AM]
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=[local_port];port-s=[local_port]
      Security-Verify:[$server]
      Require: sec-agree
      Proxy-Require: sec-agree
      P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000A00001AB
      Content-Length: 0
    ]]>
  </send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="P-Associated-URI:" regexp="sip:[^>]*" check_it="true" assign_to="identity"/>
      <ereg search_in="hdr" header="Service-Route:" regexp="&lt;.*>" check_it="true" assign_to="route"/>
    </action>
  </recv>

  <!-- SIPp ignores what stands before "///" when it matches a Call-ID. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE [$identity] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      Route: <sip:[remote_ip]:[$port];lr>, [$route]
      From: <[$identity]>;tag=[pid]-subscribe
      To: <[$identity]>
      Call-ID: reg///[call_id]
      CSeq: 1 SUBSCRIBE
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Event: reg
      Expires: 600000
      Accept: application/reginfo+xml
      Security-Verify:[$server]
      Require: sec-agree
      Proxy-Require: sec-agree
      P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000A00001AB
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000A00001AB
      Content-Length: 0
    ]]>
  </send>

  <!-- Steps 1 and 2. Then the script ends, and so stays away. -->
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" regexp="event=.rejected." check_it="true" assign_to="match"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000A00001AB
      Content-Length: 0
    ]]>
  </send>
</scenario>
