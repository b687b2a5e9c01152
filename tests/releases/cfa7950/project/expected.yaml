# What was answered in out/, by id, and the audit that the release counted from it.
# The answers are the model-labelled topics of data/tickets_truth.csv.
answers:
  sheet:
    T1052: delivery
    T1193: billing
    T1203: login
    T1014: login
    T1099: billing
    T1258: login
    T1172: billing
    T1062: delivery
    T1004: delivery
    T1175: delivery
    T1209: billing
    T1063: fault
    T1088: fault
    T1160: billing
    T1161: billing
  page:
    T1122: login
    T1143: delivery
    T1248: fault
    T1075: login
    T1185: delivery
    T1017: fault
    T1245: login
  open_sheet:
    T1016: billing
    T1044: login
    T1115: login
    T1168: fault
    T1037: fault
undone: T1191
audit:
  right: 11
  asked: 14
  skipped: 2
