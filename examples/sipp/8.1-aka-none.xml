<?xml version="1.0" encoding="UTF-8"?>
<scenario name="8.1 under IMS AKA, without a security agreement">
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
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true"/>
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
      Route: <sip:[remote_ip]:[remote_port];lr>, [$route]
      From: <[$identity]>;tag=[pid]-subscribe
      To: <[$identity]>
      Call-ID: reg///[call_id]
      CSeq: 1 SUBSCRIBE
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Event: reg
      Expires: 600000
      Accept: application/reginfo+xml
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
      Content-Length: 0
    ]]>
  </send>
</scenario>
