<?xml version="1.0" encoding="UTF-8"?>
<scenario name="H.11.2 under SIP Digest">
  <Global variables="scale"/>

  <!-- Annex C.2b -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:sipp@ims.example>;tag=[pid]-register
      To: <sip:sipp@ims.example>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true"/>
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:sipp@ims.example>;tag=[pid]-register
      To: <sip:sipp@ims.example>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      [authentication]
      P-Access-Network-Info: ADSL;dsl-location="line-1"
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
      P-Access-Network-Info: ADSL;dsl-location="line-1"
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
      P-Access-Network-Info: ADSL;dsl-location="line-1"
      Content-Length: 0
    ]]>
  </send>

  <!-- Steps 1 and 2. The wait is half of the shortened time, in milliseconds. -->
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" regexp="event=.shortened. expires=.([0-9]+)" check_it="true" assign_to="match,expires"/>
      <todouble assign_to="wait" variable="expires"/>
      <todouble assign_to="speed" variable="scale"/>
      <multiply assign_to="wait" value="500"/>
      <divide assign_to="wait" variable="speed"/>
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
      P-Access-Network-Info: ADSL;dsl-location="line-1"
      Content-Length: 0
    ]]>
  </send>
  <pause variable="wait"/>

  <!-- Steps 3 to 6 -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:sipp@ims.example>;tag=[pid]-register
      To: <sip:sipp@ims.example>
      Call-ID: [call_id]
      CSeq: 3 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      [authentication]
      P-Access-Network-Info: ADSL;dsl-location="line-1"
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true"/>
  <send retrans="500">
    <![CDATA[
      REGISTER sip:ims.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:sipp@ims.example>;tag=[pid]-register
      To: <sip:sipp@ims.example>
      Call-ID: [call_id]
      CSeq: 4 REGISTER
      Contact: <sip:[local_ip]:[local_port];transport=[transport]>
      Expires: 600000
      Supported: path
      [authentication]
      P-Access-Network-Info: ADSL;dsl-location="line-1"
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>

  <Reference variables="match"/>
</scenario>
