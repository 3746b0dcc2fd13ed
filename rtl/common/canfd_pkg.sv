// What the modules share beyond the register map.
package canfd_pkg;

  // The first word of frame element n in its area. An element has 18 words; the shifts keep
  // synthesis from spending a multiplier on that.
  function automatic logic [12:0] element_offset(input logic [5:0] n);
    element_offset = (13'(n) << 4) + (13'(n) << 1);
  endfunction

  // The flags of ISR, IER and ICR without the gaps between them: bits 31:30, 17:8 and 6:0.
  function automatic logic [18:0] flags_of_word(input logic [31:0] word);
    flags_of_word = {2'(word >> 30), 10'(word >> 8), 7'(word)};
  endfunction

  function automatic logic [31:0] word_of_flags(input logic [18:0] flags);
    word_of_flags = {flags[18:17], 12'd0, flags[16:7], 1'b0, flags[6:0]};
  endfunction

endpackage
