(** The order of tnums, and the Galois connection between sets of words and tnums. *)

From Tnum Require Import Domain.

Section Width.
  Variable n : nat.

  Lemma is_subset_spec a b :
    well_formed n a -> well_formed n b -> is_subset n a b = true <-> subset a b.
  Proof.
    intros Wa Wb. unfold is_subset. rewrite is_zero_bits. split.
    - intros Within x Mx. apply member_bits. intros i. generalize (Within i). at_bit i.
    - intros Within i.
      pose proof (Within _ (value_member Wa)). pose proof (Within _ (greatest_member Wa)). at_bit i.
  Qed.

  Lemma subset_antisymmetric a b :
    well_formed n a -> well_formed n b -> subset a b -> subset b a -> a = b.
  Proof.
    intros Wa Wb AB BA.
    pose proof (AB _ (value_member Wa)). pose proof (AB _ (greatest_member Wa)).
    pose proof (BA _ (value_member Wb)). pose proof (BA _ (greatest_member Wb)).
    assert (value a = value b) by bitwise. assert (mask a = mask b) by bitwise.
    destruct a, b. now f_equal.
  Qed.

  Lemma join_well_formed a b : well_formed n a -> well_formed n b -> well_formed n (join n a b).
  Proof. intros. bitwise. Qed.

  Lemma join_least a b t :
    well_formed n a -> well_formed n b -> subset (join n a b) t <-> subset a t /\ subset b t.
  Proof.
    intros Wa Wb. split.
    - intros Within. split; intros x Mx; apply Within; bitwise.
    - intros [A B] x Mx.
      pose proof (A _ (value_member Wa)). pose proof (A _ (greatest_member Wa)).
      pose proof (B _ (value_member Wb)). pose proof (B _ (greatest_member Wb)). bitwise.
  Qed.

  Lemma constant_well_formed x : word n x -> well_formed n (constant x).
  Proof. intros. bitwise. Qed.

  Lemma constant_subset x t : subset (constant x) t <-> member x t.
  Proof.
    split.
    - intros Within. apply Within. bitwise.
    - intros Mx y My. bitwise.
  Qed.

  Lemma join_all values : Forall (word n) values -> forall first, well_formed n first ->
    let all := fold_left (join n) (map constant values) first in
    well_formed n all /\
    forall t, subset all t <-> subset first t /\ Forall (fun x => member x t) values.
  Proof.
    induction 1 as [|x values Wx%constant_well_formed _ IH]; intros first W; cbn [map fold_left].
    - intuition.
    - destruct (IH _ (join_well_formed _ _ W Wx)) as [Wall Least]. split; [easy|]. intros t.
      rewrite Least, join_least, constant_subset, Forall_cons_iff by easy. tauto.
  Qed.

  (** [None] is the tnum with no members. *)
  Definition gamma (t : option tnum) (x : Z) : Prop :=
    match t with Some t => member x t | None => False end.

  Definition below (a b : option tnum) : Prop :=
    match a, b with
    | None, _ => True
    | Some _, None => False
    | Some a, Some b => is_subset n a b = true
    end.

  Definition element (t : option tnum) : Prop :=
    match t with Some t => well_formed n t | None => True end.

  Theorem galois_connection values t : Forall (word n) values -> element t ->
    element (from_values n values) /\
    (below (from_values n values) t <-> forall x, In x values -> gamma t x).
  Proof.
    intros [|x rest Wx%constant_well_formed Words] Wt; [easy|].
    destruct (join_all rest Words _ Wx) as [Wall Least]. split; [exact Wall|].
    destruct t as [t|]; cbn [from_values map below gamma].
    - now rewrite <- Forall_forall, is_subset_spec, Least, constant_subset, Forall_cons_iff.
    - split; [easy|]. intros Empty. apply (Empty x). now left.
  Qed.

  Theorem optimal_is_alpha f op p q results :
    sound n f op /\ optimal n f op -> well_formed n p -> well_formed n q ->
    (forall z, In z results <->
       exists x y, member x p /\ member y q /\ z = f x y mod 2 ^ Z.of_nat n) ->
    from_values n results = Some (op p q).
  Proof.
    intros [Sound Optimal] Wp Wq Results. destruct (Sound p q Wp Wq) as [Wr Holds].
    assert (Members : forall z, In z results -> member z (op p q)).
    { intros z (x & y & Mx & My & ->)%Results. now apply Holds. }
    assert (Words : Forall (word n) results).
    { apply Forall_forall. intros z Mz%Members. exact (member_word Wr z Mz). }
    destruct (galois_connection results (Some (op p q)) Words Wr) as [Wa [_ Below]].
    specialize (Below Members).
    destruct (galois_connection results _ Words Wa) as [_ [Covers _]].
    destruct (from_values n results) as [alpha|]; cbn [below gamma element] in *.
    - f_equal. rewrite is_subset_spec in Below, Covers by easy.
      apply subset_antisymmetric, Optimal; try easy.
      intros x y Mx My. apply Covers, Results; [easy | eauto].
    - exfalso. eapply (Covers I), Results.
      exists (value p), (value q). eauto using value_member.
  Qed.
End Width.
