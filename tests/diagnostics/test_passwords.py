import pytest

from mathprog.analysis.checker import check_model
from mathprog.diagnostics import MathProgError, Source


def message_for(text):
    with pytest.raises(MathProgError) as caught:
        check_model(Source("m.mod", text))
    return str(caught.value)


def test_an_error_in_a_table_statement_does_not_quote_its_password():
    message = message_for("table t IN 'ODBC' 'DSN=d;PWD=hunter2' 'costs': Unknown <- [a];")
    assert "hunter2" not in message
    assert "PWD=*******'" in message


def test_a_parameter_called_password_is_quoted_as_written():
    assert "check password = unknown;" in message_for("param password := 1;\ncheck password = unknown;")
