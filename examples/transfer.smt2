; The legal transfers on a small bus, for a test bench to draw from.
(declare-const write Bool)
(declare-const size (_ BitVec 2))    ; a beat has 2^size bytes
(declare-const beats (_ BitVec 5))
(declare-const addr (_ BitVec 16))

(define-fun beat_bytes () (_ BitVec 16) (bvshl #x0001 ((_ zero_extend 14) size)))
(define-fun last () (_ BitVec 16)
  (bvsub (bvadd addr (bvmul beat_bytes ((_ zero_extend 11) beats))) #x0001))

; There are 1 to 16 beats of at most 4 bytes.
(assert (and (bvuge beats #b00001) (bvule beats #b10000) (bvule size #b10)))
; The address is aligned to a beat.
(assert (= (bvand addr (bvsub beat_bytes #x0001)) #x0000))
; No transfer crosses a page of 4 KiB.
(assert (= ((_ extract 15 12) addr) ((_ extract 15 12) last)))
; The first 16 KiB can only be read.
(assert (=> write (bvuge addr #x4000)))
