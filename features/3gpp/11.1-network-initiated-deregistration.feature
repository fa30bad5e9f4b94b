@case:11.1 @3gpp @ts24.229:5.1.1.7
Feature: 11.1 Network-initiated deregistration

  Follows 3GPP TS 34.229-1 Release 16, clause 11.1.

  **11.1.1 Definition**

  Shows that the UE correctly processes a deregistration request that the network initiates.

  **11.1.2 Conformance requirement**

  A NOTIFY in the dialog of the subscription to the reg event package (TS 24.229 5.1.1.3) can end one or more
  registrations that this UE has made, in two ways:

  - the registration element has the state "terminated", and the contact of this UE has the event "rejected" or
    "deactivated"; or
  - the registration element has the state "active", and the contact of this UE has the state "terminated" and one of
    those two events.

  The UE shall then remove all registration details of those public user identities. After "deactivated", it shall
  start an initial registration (5.1.1.2). After "rejected", it shall release all dialogs of those identities.

  The UE shall delete its security associations towards the P-CSCF if a NOTIFY shows either of these:

  - every registration element is "terminated", so that all public user identities are deregistered, and
    Subscription-State is "terminated" too; or
  - each registration element that this UE registered is "terminated", or is "active" while the contact of this UE in
    it is "terminated".

  It shall delete them after the server transaction of that NOTIFY (RFC 3261) has ended.

  Note 1: the deletion is internal to the UE, and involves no SIP procedure. Note 2: without those security
  associations, the UE takes its subscription to the reg event package as terminated, just as after a SUBSCRIBE with
  Expires 0 or a NOTIFY with Subscription-State "terminated". Early IMS security (GIBA) agrees on no keys, so it cannot
  protect SIP requests with an IPsec security association.

  References: TS 24.229 5.1.1.7, and TR 33.978 6.2.3.1.

  **11.1.3 Test purpose**

  - TP1: After a NOTIFY in which every registration element is "terminated" and "rejected", the UE does not try to
    register. [DEREG-6]

  **Notes on the message contents**

  - The default messages of Annex A have the condition "IMS security" in the first scenario and "GIBA" in the second,
    where there is one.
  - The identities in the body of the NOTIFY are those in P-Associated-URI of the 200 OK for REGISTER.
    PublicUserIdentity1 is the first, the default public user identity. AssociatedTelUri is the tel URI there.
    PublicUserIdentity2 and PublicUserIdentity3 are the remaining ones.

  **Readings**

  - The source has one text for IMS security and for GIBA. Each has a scenario here.
  - The XML in the source has curly quotes and lacks one. The feature has well-formed XML with the same content.
  - Under GIBA there is no key and there are no security associations, so step 2 is checked for its contents only.
  - The minute of silence covers every port and security association of the SS. A REGISTER that ends this
    registration is a REGISTER too, and fails. A refresh that the UE may have sent before it had the NOTIFY gives INCONC.
    An emergency registration is no attempt to return. Any other request of the UE draws a warning.
  - A UE that ignores the NOTIFY is silent for that minute too, and this procedure cannot tell. So a PASS does not show
    that the UE has forgotten its registration, which OWN-2 tests, or what it does with its security associations, which
    OWN-3 tests.

  Scenario: The UE stays away after it is rejected, under IMS security
    # 11.1.4 Initial conditions
    Given the UICC in the UE has an ISIM and a USIM, or only a USIM
    And the SS holds the secret IMS AKA key that it shares with the UICC for its private user identity, the IMPI
    And the UE has activated a PDP context, discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2, up to its last step
    And the SS has authenticated the UE with AKAv1-MD5, and has accepted its registration

    # 11.1.4 Specific message contents: the message of the SS
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | CSeq               | value          | 2          |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    And the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a100" state="terminated">
          <contact id="980" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{AssociatedTelUri}" id="a101" state="terminated">
          <contact id="981" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{PublicUserIdentity2}" id="a102" state="terminated">
          <contact id="982" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{PublicUserIdentity3}" id="a103" state="terminated">
          <contact id="983" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # 11.1.4 Test procedure and expected sequence
    When step 1: over the existing security associations, the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 2: the UE responds to the NOTIFY with 200 OK

    # 11.1.5 Test requirements
    Then the 200 OK of step 2 came over the existing security associations
    And the UE sends no REGISTER for 60 seconds after its 200 OK of step 2

    # Further checks, from the specific message contents of 11.1.4 and Annex A
    And the 200 OK of step 2 matches default message A.3.1

  Scenario: The UE stays away after it is rejected, under GIBA
    # 11.1.4 Initial conditions
    Given the UICC in the UE has a SIM application for GIBA, or an ISIM and a USIM, or only a USIM
    And the UE has activated a PDP context, discovered the P-CSCF and registered with GIBA by the generic procedure of Annex C.2a, up to its last step

    # 11.1.4 Specific message contents: the message of the SS
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | CSeq               | value          | 2          |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    And the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a100" state="terminated">
          <contact id="980" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{AssociatedTelUri}" id="a101" state="terminated">
          <contact id="981" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{PublicUserIdentity2}" id="a102" state="terminated">
          <contact id="982" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
        <registration aor="{PublicUserIdentity3}" id="a103" state="terminated">
          <contact id="983" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # 11.1.4 Test procedure and expected sequence
    When step 1: the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 2: the UE responds to the NOTIFY with 200 OK

    # 11.1.5 Test requirements
    Then the UE sent the 200 OK of step 2
    And the UE sends no REGISTER for 60 seconds after its 200 OK of step 2

    # Further checks, from the specific message contents of 11.1.4 and Annex A
    And the 200 OK of step 2 matches default message A.3.1
