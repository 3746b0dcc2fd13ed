+incdir+include
+define+STEP=3
-y library
awkward.sv
