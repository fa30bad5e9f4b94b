@case:OWN-29 @own @call @ts24.229:5.1.1.7
Feature: OWN-29 The registration is rejected during a call

  A scenario of this suite, and not a 3GPP test case. 11.1 and UE-RG-B-5 quote the same requirement, but have no call.

  **Conformance requirement**

  When the network terminates its registration as rejected, the UE releases all dialogs of those public user identities
  (TS 24.229 5.1.1.7).

  **Test purposes**

  - TP1: After rejected, the call of the UE is over. [DEREG-3]

  **Readings**

  - The clause does not say how the dialogs are released, or how soon. The UE may send a BYE, or drop the dialog without
    a word. So after 5 seconds without a BYE, the SS sends one itself. A UE that accepts it with 200 OK still had the
    dialog, and fails unless a BYE of its own follows within 7 seconds. 481 passes, and so do 32 seconds of silence. Any
    other request in the call after those 5 seconds and a margin of 2 fails.
  - A UE that has deleted its security associations, as it may at once after a NOTIFY over TCP, cannot answer. Its
    dialog is then of no use either. A UE that never answers a BYE passes too, and the procedure cannot tell.
  - The SS sends no media, and a UE may hang up for that reason. So the NOTIFY follows the ACK within a second. A BYE
    ahead of it gives INCONC.
  - The call is only a means. Its messages are checked against RFC 3261 and for their security associations, but not
    against the default messages of Annex A. The SS answers with PCMU whatever the offer, and knows no preconditions.

  Scenario: The UE releases its call after it is rejected under IMS security
    Given the UE can make a call
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: the user calls the far end, and the UE sends an INVITE
    And step 2: the SS responds to the INVITE with 100 Trying
    And step 3: the SS responds to the INVITE with 180 Ringing
    And step 4: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 5: the UE sends an ACK
    And the NOTIFY of step 6 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    When step 6: the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 7: the UE responds to the NOTIFY with 200 OK
    Then step 8: the UE releases the call: it sends a BYE within 5 seconds, or no longer accepts a BYE of the SS

  Scenario: The UE releases its call after it is rejected under SIP Digest
    Given the UE can make a call
    And the UE has discovered the P-CSCF and registered with SIP Digest by the generic procedure of Annex C.2b
    And step 1: the user calls the far end, and the UE sends an INVITE
    And step 2: the SS responds to the INVITE with 100 Trying
    And step 3: the SS responds to the INVITE with 180 Ringing
    And step 4: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 5: the UE sends an ACK
    And the NOTIFY of step 6 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    When step 6: the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 7: the UE responds to the NOTIFY with 200 OK
    Then step 8: the UE releases the call: it sends a BYE within 5 seconds, or no longer accepts a BYE of the SS

  Scenario: The UE releases its call after it is rejected under GIBA
    Given the UE can make a call
    And the UE has discovered the P-CSCF and registered with GIBA by the generic procedure of Annex C.2a
    And step 1: the user calls the far end, and the UE sends an INVITE
    And step 2: the SS responds to the INVITE with 100 Trying
    And step 3: the SS responds to the INVITE with 180 Ringing
    And step 4: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 5: the UE sends an ACK
    And the NOTIFY of step 6 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    When step 6: the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 7: the UE responds to the NOTIFY with 200 OK
    Then step 8: the UE releases the call: it sends a BYE within 5 seconds, or no longer accepts a BYE of the SS
