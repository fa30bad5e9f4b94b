@case:H.11.2 @3gpp @ts24.229:5.1.1.5A
Feature: H.11.2 Network initiated re-authentication / Fixed Broadband Access

  Follows 3GPP TS 34.229-1 Release 16, clause H.11.2.

  **H.11.2.1 Definition**

  Shows that the UE, over Fixed Broadband Access, correctly processes a re-authentication request that the network
  initiates, and re-authenticates the user before the registration expires, as TS 24.229 5.1.1.5A says.

  **H.11.2.2 Conformance requirement, that of 11.2.2**

  A NOTIFY of the reg event package (TS 24.229 5.1.1.3) may reach the UE at any time. Suppose that:

  - any registration element in it has the state "active";
  - the uri of a contact in that element is the Contact address that the UE registered; and
  - that contact has the event "shortened".

  Then the UE shall:

  1. take the expires attribute of its own contact as the new expiration time of that public user identity; and
  2. start re-authentication at the appropriate time, if it is required, by a reregistration as in TS 24.229 5.1.1.4.
     This follows from the procedure of the S-CSCF in 5.4.1.6.

  Note: to authenticate one private user identity, the S-CSCF shortens only the contact that the UE registered with
  it. Contacts that other UEs registered for the same public user identity, with other private ones, stay as they are.
  A UE does not re-register if none of its own contacts has changed.

  Reference: TS 24.229 5.1.1.5A.

  **H.11.2.3 Test purposes, those of 11.2.3**

  - TP1: The UE adjusts the expiration time of a public user identity as the NOTIFY of the reg event package says.
    [REAUTH-1]
  - TP2: The UE starts re-authentication at the appropriate time before the registration expires. [REAUTH-2]

  **Notes on the message contents**

  - The default messages of Annex A have the condition "SIP Digest without TLS for Fixed Broadband Access" where there
    is one. For a REGISTER after the first, that is A15.
  - PublicUserIdentity1 is the default public user identity: the first in P-Associated-URI of the 200 OK for REGISTER.
  - The body with GRUUs is the source's condition A1, obtaining and using GRUUs in SIP (A.4/53 of TS 34.229-2). The
    other body is its NOT A1.

  **Readings**

  - The source takes its procedure and message contents from 11.2.4, with security associations, rows for
    Security-Client and Security-Server, and condition A2. SIP Digest has no security agreement, so the messages are
    unprotected, both header fields must be absent, and A15 stands for A2. The nonce is new, but holds no RAND or AUTN.
  - The source does not say how the UE has registered. It does so by Annex C.2b, which also sets up the subscription.
  - Step 6: the comment in the expected sequence has the UE responding. The SS responds.
  - The XML of the NOTIFY is that of 11.2, made well formed.
  - By the definition, steps 2 to 5 must be over before the shortened registration expires.
  - The test requirement for step 3 names no time, but TS 24.229 5.1.1.4 does. Step 3 is on time within 10 %. An earlier
    REGISTER is legal but shows nothing about the UE's timer, so it gives INCONC unless the bench file says otherwise.
  - Step 3: Annex A wants the last nonce and a computed response, and TS 24.229 wants both empty. Both are accepted.
  - The SS lets the registration stand for 6.6 seconds before step 1. A UE that ignores the NOTIFY, and refreshes 30 seconds
    after every 200 OK, then misses the window.

  Scenario Outline: The UE re-authenticates with SIP Digest, <variant>
    # H.11.2.4 Initial conditions
    Given the UE holds the home domain name, the public and private user identities, and SIP Digest credentials
    And the UE <uses> GRUUs
    And the SS holds the same home domain name, public and private user identities, and SIP Digest credentials
    And the SS listens on the SIP default port 5060, for both UDP and TCP
    And the SS can authenticate that private user identity, the IMPI, with MD5, by TS 33.203 clause 6.1 and RFC 3310
    And the UE has discovered the P-CSCF and registered with SIP Digest by the generic procedure of Annex C.2b
    And the SS has authenticated the UE with Digest-MD5, and has accepted its registration

    # H.11.2.4 Specific message contents, those of 11.2.4: the messages of the SS
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header | Part  | Value |
      | CSeq   | value | 2     |
    And if the UE does not obtain and use GRUUs, the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="partial">
        <registration aor="{PublicUserIdentity1}" id="a100" state="active">
          <contact id="980" state="active" event="shortened" expires="60">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
    And if the UE obtains and uses GRUUs, the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" xmlns:gr="urn:ietf:params:xml:ns:gruuinfo" version="1" state="partial">
        <registration aor="{PublicUserIdentity1}" id="a100" state="active">
          <contact id="980" state="active" event="shortened" expires="60" callid="{Call-ID of the most recent REGISTER}" cseq="{CSeq of the most recent REGISTER}">
            <uri>{Contact of the REGISTER}</uri>
            <unknown-param name="+sip.instance">"{instance ID of the UE}"</unknown-param>
            <gr:pub-gruu uri="{public GRUU of this aor}"/>
            <gr:temp-gruu uri="{temporary GRUU of this aor}" first-cseq="{CSeq of the REGISTER that got the temporary GRUU}"/>
          </contact>
        </registration>
      </reginfo>
      """
    And the 401 Unauthorized of step 4 will follow default message A.1.2, except for:
      | Header           | Part  | Value |
      | WWW-Authenticate | nonce | new   |

    # H.11.2.4 Test procedure, that of 11.2.4, and expected sequence
    When step 1: the SS sends a NOTIFY for the subscribed reg event package that shortens the expiration time of the registered public user identity to 60 seconds, with partial state in its XML body
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER to re-register the user 30 seconds before the new expiration time
    And step 4: the SS responds to the REGISTER with a valid 401 Unauthorized that follows the default message, and holds a new Digest-MD5 challenge
    And step 5: the UE sends another REGISTER, with its Digest-MD5 credentials
    And step 6: the SS responds to the REGISTER with 200 OK

    # H.11.2.5 Test requirements
    Then the UE sent the 200 OK of step 2
    And the UE sent the REGISTER of step 3, as TS 24.229 clause 5.1.1.4 requires

    # Further checks, from the specific message contents of 11.2.4 and Annex A
    And the 200 OK of step 2 matches default message A.3.1
    And the REGISTER of step 3 matches default message A.1.1, condition A15
    And the REGISTER of step 5 matches default message A.1.1, condition A15

    Examples:
      | variant      | uses         |
      | without GRUU | does not use |
      | with GRUU    | uses         |
