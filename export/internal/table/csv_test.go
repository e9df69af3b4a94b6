package table

import "testing"

func TestCellsStayTextInASpreadsheet(t *testing.T) {
	for text, want := range map[string]string{
		"North Gym": "North Gym", "12": "12", "5th Street": "5th Street", "Marion 2nd Baptist": "Marion 2nd Baptist", "A-1": "A-1", "": "",
		"007": "007\t", "390490001101": "390490001101\t", "1E5": "1E5\t", "1-2": "1-2\t", "1.10": "1.10\t", "3,14": "3,14\t",
		"08:30": "08:30\t", "MAR1": "MAR1\t", "2-Sep": "2-Sep\t", "TRUE": "TRUE\t",
		"=1+1": "'=1+1", "+1": "'+1", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "Gym;=1+1": "Gym;'=1+1", "Gym\n=1+1": "Gym\n'=1+1",
	} {
		if got := cell(text); got != want {
			t.Errorf("%q is written %q, want %q", text, got, want)
		}
	}
}
