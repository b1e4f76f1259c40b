(** The multiplication that ships, function for function as in crates/tnum/src/mul.

    [HIGH_HALF] is false throughout: the high half of a product is not modelled. *)

From Coq Require Import Bool List ZArith.
From Tnum Require Import Model.
Import ListNotations.
Local Open Scope Z_scope.

Record corners := Corners { low : Z; high : Z; pairs : Z }.
Record sample := Sample { members : list Z; rest : Z }.

Section Width.
  Variable n : nat.

  Local Infix "+'" := (wrapping_add n) (at level 50, left associativity).
  Local Infix "-'" := (wrapping_sub n) (at level 50, left associativity).
  Local Infix "*'" := (wrapping_mul n) (at level 35).

  (** * linear.rs *)

  Definition carries (bits digits : Z) : Z :=
    snd (repeat_while n (bits, 0, 0)
      (fun '(rest, _, _) => negb (is_zero rest))
      (fun '(rest, sum, carries) =>
         let term := digits *' lowest_one n rest in
         let next := sum +' term in
         let carried := (sum & term) |' ((sum |' term) & complement n next) in
         (without_lowest_one n rest, next, carries |' carried))).

  Definition non_adjacent_form (m : Z) : Z :=
    let half := shift_right m 1 in (m +' half) ^' half.

  Definition long_legs (p q : tnum) (low_bits : Z) : Z :=
    carries (mask q & low_bits) (non_adjacent_form (value p))
    |' carries (mask p & low_bits) (non_adjacent_form (value q))
    |' carries (mask q & low_bits) (non_adjacent_form (greatest p)).

  Definition new_corners (operand facing : tnum) : corners :=
    {| low := value operand |' (mask operand & value facing);
       high := value operand |' (mask operand & zeros n facing);
       pairs := mask operand & mask facing |}.

  Definition corner_changes (x y : corners) (y_least bit : Z) : Z :=
    let a := low x *' low y in
    let b := low x *' y_least in
    let c := high x *' y_least in
    let d := high x *' high y in
    let legs := (b -' a) |' (c -' b) |' (d -' c) in
    let changes := (legs & bit) |' (a ^' b) |' (a ^' c) |' (a ^' d) in
    if is_zero (pairs x) then changes else
    let both := (low x |' pairs x) *' (low y |' pairs y) in
    let x_alone := (high x |' pairs x) *' high y in
    let y_alone := high x *' (high y |' pairs y) in
    let two_pairs := only_if bit (negb (is_zero (without_lowest_one n (pairs x)))) in
    changes |' (a ^' both) |' (a ^' x_alone) |' (a ^' y_alone) |' two_pairs.

  Definition varying_bits (p q : tnum) (open : Z) : Z :=
    let p_reversed := map_words (reversed n) p in
    let q_reversed := map_words (reversed n) q in
    let top := wrap n (Z.of_nat (n - 1)) in
    let look_at bit k :=
      let mirror reversed := shift_right_by reversed (top -' k) in
      let x := new_corners p (map_words mirror q_reversed) in
      let y := new_corners q (map_words mirror p_reversed) in
      corner_changes x y (value q) bit in
    let shown := snd (repeat_while n (open, 0)
      (fun '(rest, _) => negb (is_zero rest))
      (fun '(rest, shown) =>
         let bit := lowest_one n rest in
         (without_lowest_one n rest,
          if intersects shown bit then shown else shown |' look_at bit (lowest_index n rest)))) in
    let left := open & complement n shown in
    if is_zero left then shown else shown |' (left & long_legs p q (fill_down left)).

  Definition linear_mul (p q : tnum) : tnum :=
    masked n (value p *' value q) (varying_bits p q (ones n)).

  (** * closed_forms.rs *)

  Definition one_is_unknown (p q : tnum) : bool := Z.max (mask p) (mask q) =? ones n.

  Definition times_unknown (p q : tnum) : tnum :=
    any_of (complement n (below_lowest_one n (greatest p & greatest q))).

  Definition is_progression (p : tnum) : bool :=
    negb (intersects (mask p +' lowest_one n (mask p)) (mask p)).

  Definition smeared (bits length : Z) : Z :=
    fold_left
      (fun bits level =>
         let rounded_up := length +' low_bits n level in
         bits |' shift_left_by n bits (shift_right rounded_up (S level)))
      (seq 0 (Nat.log2_up n)) bits.

  Definition progression (p : tnum) (factor : Z) : tnum :=
    let lower_bits := mask p & shift_right (mask p) 1 in
    let top_bit := mask p ^' lower_bits in
    let first := value p *' factor in
    let middle := (value p |' top_bit) *' factor in
    let last := greatest p *' factor in
    let edges := factor ^' shift_left n factor 1 in
    let long_steps :=
      smeared (edges *' (lower_bits & lowest_one n (mask p)))
        (lowest_index n top_bit -' lowest_index n (mask p)) in
    masked n first (long_steps |' (first ^' middle) |' (first ^' last)).

  (** * tuned.rs *)

  Definition fill_0 : Z := repeating n (Z.ones 128 / 3).
  Definition fill_1 : Z := repeating n (Z.ones 128 / 5).
  Definition least_width_to_enumerate : nat := 16.

  Definition new_sample (a : tnum) : sample :=
    let above_first := without_lowest_one n (mask a) in
    let rest := without_lowest_one n above_first in
    let first_set := greatest a ^' above_first ^' (rest & fill_0) in
    let second_set := value a |' (above_first ^' (rest & fill_1)) in
    Sample [value a; first_set; second_set; greatest a] rest.

  Definition flipped (s : sample) (bits : Z) : list Z := map (fun x => x ^' bits) (members s).

  Definition changes (rows columns : list Z) (first : Z) : Z :=
    fold_left
      (fun changes x => fold_left (fun changes y => changes |' (x *' y ^' first)) columns changes)
      rows 0.

  Definition overflows (p q : tnum) : bool :=
    negb (is_zero (mul_high n (greatest p) (greatest q))).

  Definition conclude (p q : tnum) (unknown reach : Z) (look_closer : Z -> Z) : tnum :=
    let settled := unknown |' below_lowest_one n reach in
    let in_doubt := settled |' only_if (ones n) (overflows p q) in
    let unknown :=
      if intersects (settled +' 1) in_doubt
      then unknown |' look_closer (fill_down in_doubt & complement n settled)
      else unknown in
    masked n (value p *' value q) unknown.

  Definition halves (a : tnum) : list tnum :=
    let (cleared, set) := split a (highest_one n (mask a)) in [cleared; set].

  Definition split_at_top (p q : tnum) (open : Z) : Z * Z :=
    let first := value p *' value q in
    let parts := list_prod (halves p) (halves q) in
    let within_parts :=
      fold_left (fun bits '(p, q) => bits |' (value p *' value q ^' greatest p *' greatest q))
        parts 0 in
    let between_parts :=
      fold_left (fun bits '(p, q) => bits |' (value p *' value q ^' first)) parts 0 in
    let shown := within_parts |' between_parts in
    (shown, open & fill_down within_parts & complement n shown).

  Definition other_grids (rows columns : sample) (p_rest q_rest first : Z) : Z :=
    snd (repeat_while n (p_rest, q_rest, 0)
      (fun '(p_flips, q_flips, _) => negb (is_zero (p_flips |' q_flips)))
      (fun '(p_flips, q_flips, unknown) =>
         let grid := changes (flipped rows p_flips) (flipped columns q_flips) first in
         let borrow := only_if 1 (is_zero q_flips) in
         ((p_flips -' borrow) & p_rest, (q_flips -' 1) & q_rest, unknown |' grid))).

  Definition decide (p q : tnum) (rows columns : sample) (open : Z) : Z :=
    let p_rest := rest rows & fill_down open in
    let q_rest := rest columns & fill_down open in
    let beyond_two rest := without_lowest_one n (without_lowest_one n rest) in
    let are_few :=
      is_zero (beyond_two p_rest |' beyond_two q_rest) && (least_width_to_enumerate <=? n)%nat in
    if are_few then other_grids rows columns p_rest q_rest (value p *' value q)
    else varying_bits p q open.

  Definition by_grid (p q : tnum) : tnum :=
    let rows := new_sample p in
    let columns := new_sample q in
    let unknown := changes (members rows) (members columns) (value p *' value q) in
    let reach := rest rows *' greatest q |' rest columns *' greatest p in
    conclude p q unknown reach (fun open =>
      let (shown, open) := if overflows p q then (0, open) else split_at_top p q open in
      if is_zero open then shown else shown |' decide p q rows columns open).

  Definition by_column (p : tnum) (factor : Z) : tnum :=
    let low := new_sample p in
    let high := new_sample (any_of (rest low)) in
    let first := value p *' factor in
    let unknown :=
      fold_left (fun unknown flips => unknown |' changes (flipped low flips) [factor] first)
        (members high) 0 in
    let q := constant factor in
    conclude p q unknown (rest high *' factor) (varying_bits p q).

  Definition by_constant (a : tnum) (factor : Z) : tnum :=
    if is_progression a then progression a factor else by_column a factor.

  (** [tuned_mul], which is what the operator runs. *)
  Definition mul (p q : tnum) : tnum :=
    if one_is_unknown p q then times_unknown p q
    else if is_zero (mask q) then by_constant p (value q)
    else if is_zero (mask p) then by_constant q (value p)
    else by_grid p q.
End Width.

(** mod.rs multiplies a narrow [DynWord] in a wider word, and cuts the result. *)
Definition mul_in_wider_word (wide n : nat) (p q : tnum) : tnum :=
  map_words (wrap n) (mul wide p q).
