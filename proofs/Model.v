(** The library's functions, with the names and the shape that they have in crates/tnum/src.

    A word of [n] bits is an integer from 0 to 2^n - 1. What is a u32 in Rust, such as a width or a
    bit index, is a [nat]. Everything here runs: Evaluate.v prints results to compare with the
    library's. MulModel.v adds the multiplication that ships. *)

From Coq Require Import Bool List ZArith.
Local Open Scope Z_scope.

Record tnum := Tnum { value : Z; mask : Z }.

(** * Words: word/bit_vector.rs *)

(* Rust's &, | and ^, with Rust's precedence. *)
Infix "&" := Z.land (at level 40, left associativity).
Infix "|'" := Z.lor (at level 50, left associativity).
Infix "^'" := Z.lxor (at level 45, left associativity).

Definition has_bit (x : Z) (i : nat) : bool := Z.testbit x (Z.of_nat i).
Definition is_zero (x : Z) : bool := x =? 0.
Definition only_if (x : Z) (condition : bool) : Z := if condition then x else 0.
Definition shift_right (x : Z) (count : nat) : Z := Z.shiftr x (Z.of_nat count).

Fixpoint reversed (n : nat) (x : Z) : Z :=
  match n with
  | O => 0
  | S top => 2 * reversed top x + Z.b2z (has_bit x top)
  end.

Definition intersects (x y : Z) : bool := negb (is_zero (x & y)).
Definition shift_right_by (x count : Z) : Z := shift_right x (Z.to_nat count).
Definition fill_down (x : Z) : Z := if is_zero x then 0 else Z.ones (Z.log2 x + 1).

Fixpoint lowest_index (n : nat) (x : Z) : Z :=
  match n with
  | O => 0
  | S top => if has_bit x 0 then 0 else 1 + lowest_index top (shift_right x 1)
  end.

Fixpoint loop {T} (rounds : nat) (goes_on : T -> bool) (step : T -> T) (state : T) : T :=
  match rounds with
  | O => state
  | S later => if goes_on state then loop later goes_on step (step state) else state
  end.

Section Width.
  Variable n : nat.

  Definition wrap (x : Z) : Z := x & Z.ones (Z.of_nat n).
  Definition complement (x : Z) : Z := wrap (Z.lnot x).
  Definition wrapping_add (x y : Z) : Z := wrap (x + y).
  Definition wrapping_sub (x y : Z) : Z := wrap (x - y).
  Definition wrapping_mul (x y : Z) : Z := wrap (x * y).
  Definition shift_left (x : Z) (count : nat) : Z := wrap (Z.shiftl x (Z.of_nat count)).
  Definition single_bit (i : nat) : Z := shift_left 1 i.
  Definition without_lowest_one (x : Z) : Z := x & wrapping_sub x 1.
  Definition lowest_one (x : Z) : Z := x & wrapping_sub 0 x.
  Definition below_lowest_one (x : Z) : Z := complement x & wrapping_sub x 1.
  Definition highest_one (x : Z) : Z := x & complement (shift_right (fill_down x) 1).
  Definition ones : Z := complement 0.
  Definition low_bits (count : nat) : Z := complement (shift_left ones count).
  Definition shift_left_by (x count : Z) : Z := shift_left x (Z.to_nat count).
  Definition mul_high (x y : Z) : Z := shift_right (x * y) n.

  Definition repeating (pattern : Z) : Z :=
    Nat.iter ((n - 1) / 128) (fun x => shift_left x 128 |' wrap pattern) (wrap pattern).

  (** At most [n] rounds, as on terms. The proofs show that each loop ends by its condition within
      them, so this is the [while] of numbers too. *)
  Definition repeat_while {T} (state : T) (goes_on : T -> bool) (step : T -> T) : T :=
    loop n goes_on step state.

  (** * The lattice: domain.rs *)

  Definition constant (x : Z) : tnum := Tnum x 0.
  Definition any_of (bits : Z) : tnum := Tnum 0 bits.
  Definition masked (x bits : Z) : tnum := Tnum (x & complement bits) bits.
  Definition greatest (t : tnum) : Z := value t |' mask t.
  Definition zeros (t : tnum) : Z := complement (greatest t).

  Definition split (t : tnum) (bits : Z) : tnum * tnum :=
    (Tnum (value t) (mask t ^' bits), Tnum (value t |' bits) (mask t ^' bits)).

  Definition join (a b : tnum) : tnum :=
    masked (value a) (mask a |' mask b |' (value a ^' value b)).

  Definition is_subset (a b : tnum) : bool :=
    is_zero ((mask a |' (value a ^' value b)) & complement (mask b)).

  Definition from_values (values : list Z) : option tnum :=
    match map constant values with
    | nil => None
    | first :: rest => Some (fold_left join rest first)
    end.

  (** * Addition and subtraction: ops/add.rs *)

  Definition add (a b : tnum) : tnum :=
    let least := wrapping_add (value a) (value b) in
    let greatest := wrapping_add least (wrapping_add (mask a) (mask b)) in
    masked least ((least ^' greatest) |' mask a |' mask b).

  Definition sub (a b : tnum) : tnum :=
    let difference := wrapping_sub (value a) (value b) in
    let greatest := wrapping_add difference (mask a) in
    let least := wrapping_sub difference (mask b) in
    masked difference ((greatest ^' least) |' mask a |' mask b).

  (** * The paper's multiplication: mul/loops.rs *)

  Record state := State { multiplier : tnum; multiplicand : tnum; acc_v : tnum; acc_m : tnum }.

  Fixpoint run (is_done : state -> bool) (step : state -> state) (rounds : nat) (s : state) :=
    match rounds with
    | O => s
    | S later => if is_done s then s else run is_done step later (step s)
    end.

  Definition by_trit {T} (t : tnum) (i : nat) (if_one if_unknown if_zero : T) : T :=
    if has_bit (value t) i then if_one else if has_bit (mask t) i then if_unknown else if_zero.

  Definition map_words (f : Z -> Z) (t : tnum) : tnum := Tnum (f (value t)) (f (mask t)).

  Definition advanced (p q : tnum) : tnum * tnum :=
    (map_words (fun x => shift_right x 1) p, map_words (fun x => shift_left x 1) q).

  Definition is_spent (p : tnum) : bool := is_zero (greatest p).
  Definition finish (s : state) : tnum := add (acc_v s) (acc_m s).

  Definition our_mul_simplified_step (s : state) : state :=
    let '(State p q acc_v acc_m) := s in
    let (acc_v, acc_m) :=
      by_trit p 0
        (add acc_v (constant (value q)), add acc_m (any_of (mask q)))
        (acc_v, add acc_m (any_of (value q |' mask q)))
        (acc_v, acc_m) in
    let (p, q) := advanced p q in
    State p q acc_v acc_m.

  Definition our_mul_simplified (p q : tnum) : tnum :=
    let init := State p q (constant 0) (constant 0) in
    finish (run (fun _ => false) our_mul_simplified_step n init).

  Definition our_mul_step (s : state) : state :=
    let '(State p q acc_v acc_m) := s in
    let acc_m :=
      by_trit p 0 (add acc_m (any_of (mask q))) (add acc_m (any_of (value q |' mask q))) acc_m in
    let (p, q) := advanced p q in
    State p q acc_v acc_m.

  Definition our_mul (p q : tnum) : tnum :=
    let init := State p q (constant (wrapping_mul (value p) (value q))) (constant 0) in
    finish (run (fun s => is_spent (multiplier s)) our_mul_step n init).

  (** * The optimal multiplication: mul/plain.rs *)

  Definition mirror (x : Z) (k : nat) : Z := shift_right (reversed n x) (n - 1 - k).

  (** Either loop of [walk]: flips the [unknown] bits below [count] of one operand in turn. *)
  Definition flip_each (product : Z -> Z) (unknown first : Z) (count : nat) (start : Z * Z) :=
    fold_left
      (fun '(x, changed) i =>
         let x := x ^' (unknown & single_bit i) in (x, changed |' (product x ^' first)))
      (seq 0 count) start.

  Definition walk (p q : tnum) (k : nat) : Z :=
    let x := value p |' (mask p & mirror (value q) k) in
    let y := value q |' (mask q & mirror (value p) k) in
    let first := wrapping_mul x y in
    let (x, changed) := flip_each (fun x => wrapping_mul x y) (mask p) first (S k) (x, 0) in
    let (y, changed) := flip_each (fun y => wrapping_mul x y) (mask q) first (S k) (y, changed) in
    changed.

  Definition bit_varies (p q : tnum) (k : nat) : bool :=
    let pairs := mask p & mirror (mask q) k in
    let two_pairs := negb (is_zero (without_lowest_one pairs)) in
    (* Rust has [two_pairs | ...]: the same value, but this form skips the walks. *)
    if two_pairs then true else
    let (cleared, set) := split p pairs in
    let across := wrapping_mul (value cleared) (value q) ^' wrapping_mul (value set) (value q) in
    has_bit (walk cleared q k |' walk set q k |' across) k.

  Definition plain_mul (p q : tnum) : tnum :=
    let unknown :=
      fold_left (fun bits k => bits |' only_if (single_bit k) (bit_varies p q k)) (seq 0 n) 0 in
    masked (wrapping_mul (value p) (value q)) unknown.
End Width.
