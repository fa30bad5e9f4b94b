@case:OWN-3 @own @ts24.229:5.1.1.7
Feature: OWN-3 The security associations are deleted after deregistration

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  Once all its identities are deregistered, or none of its own contacts is left, the UE deletes its security
  associations, but only after the transaction of the NOTIFY has ended (TS 24.229 5.1.1.7).

  **Test purposes**

  - TP1: The UE answers the NOTIFY over the security associations, and a copy of it while the transaction lasts. [DEREG-5]
  - TP2: When that transaction is over, the UE no longer answers over them. [DEREG-4]

  **Readings**

  - Deleting is internal to the UE, and shows only as silence. Step 1 proves that this UE would otherwise answer.
  - The transaction ends 128 seconds after the response over UDP, and at once over TCP. Step 4 adds a margin.
  - A UE that ignores the rejection keeps its security associations too. The last scenario cannot tell, and shows only
    that they are not deleted too soon. The first two catch such a UE.

  Scenario: The UE no longer answers over the security associations after it is rejected
    Given the security associations use real ESP
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: the UE answers an OPTIONS request over the existing security associations
    And the NOTIFY of step 2 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    When step 2: the SS sends a NOTIFY for the reg event package with full state, which reports:
      | Identity                | Registration | Contact    | Event    |
      | default public identity | terminated   | terminated | rejected |
      | associated tel URI      | terminated   | terminated | rejected |
      | second public identity  | terminated   | terminated | rejected |
      | third public identity   | terminated   | terminated | rejected |
    And step 3: the UE responds to the NOTIFY with 200 OK
    And step 4: the SS waits for 141 seconds
    And step 5: the UE leaves an OPTIONS request over those security associations unanswered for 32 seconds
    Then the 200 OK of step 3 came over the existing security associations

  Scenario: The UE no longer answers over the security associations once its contact is terminated
    Given the security associations use real ESP
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: the UE answers an OPTIONS request over the existing security associations
    When step 2: the SS sends a NOTIFY for the reg event package with full state, which reports:
      | Identity                | Registration | Contact of | Contact    | Event      |
      | default public identity | active       | another UE | active     | registered |
      | default public identity | active       | this UE    | terminated | rejected   |
      | associated tel URI      | active       | another UE | active     | registered |
      | associated tel URI      | active       | this UE    | terminated | rejected   |
      | second public identity  | active       | another UE | active     | registered |
      | second public identity  | active       | this UE    | terminated | rejected   |
      | third public identity   | active       | another UE | active     | registered |
      | third public identity   | active       | this UE    | terminated | rejected   |
    And step 3: the UE responds to the NOTIFY with 200 OK
    And step 4: the SS waits for 141 seconds
    And step 5: the UE leaves an OPTIONS request over those security associations unanswered for 32 seconds
    Then the 200 OK of step 3 came over the existing security associations

  Scenario: The UE keeps the security associations while the transaction of the NOTIFY lasts
    Given the security associations use real ESP
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value       |
      | Via                | sent-protocol  | SIP/2.0/UDP |
      | Subscription-State | substate-value | terminated  |
      | Subscription-State | expires        | 0           |
    When step 1: over the existing security associations, the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the SS repeats that NOTIFY after 10 seconds, and the UE answers again over the same security associations
    Then the 200 OK of step 2 came over the existing security associations
