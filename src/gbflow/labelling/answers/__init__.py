"""The record of answers: answers.csv, the sheet, and finding each answer's row."""

ANSWERS = "answers.csv"
