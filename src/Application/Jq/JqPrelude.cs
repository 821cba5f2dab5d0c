namespace Issuant.Application.Jq;

/// <summary>The definitions in front of every expression. In jq the later definition of a name hides the earlier.</summary>
internal static class JqPrelude
{
    /// <summary>The member of the input that tells jq of the time zone. No expression sees it.</summary>
    public const string DaysMember = "$days";

    public const string Text = $"{Errors}\n{Isolation}\n{Dates}\n{LocalDays}\n{Outcome}";

    // jq 1.6 takes error(null) for empty.
    private const string Errors = """
        def _raise(message): error(message);
        def error(message): _raise(message | if . == null then "null" else . end);
        def error: error(.);
        """;

    // Every builtin of jq 1.6 to 1.8 that reaches beyond its input, except the clock.
    private const string Isolation = """
        def _refuse(name): error(name + " is not available: an expression sees only its record");
        def input: _refuse("input");
        def inputs: _refuse("inputs");
        def _input: _refuse("_input");
        def input_filename: _refuse("input_filename");
        def input_line_number: _refuse("input_line_number");
        def halt: _refuse("halt");
        def halt_error: _refuse("halt_error");
        def halt_error(code): halt_error;
        def modulemeta: _refuse("modulemeta");
        def get_search_list: _refuse("get_search_list");
        def get_jq_origin: _refuse("get_jq_origin");
        def get_prog_origin: _refuse("get_prog_origin");
        def debug: .;
        def debug(message): .;
        def stderr: .;
        def env: {};
        {} as $ENV | "" as $JQ_BUILD_CONFIGURATION |
        """;

    // A time without an offset is UTC. mktime would turn 30 February into March, hence the way back.
    private const string Dates = """
        def _iso_seconds:
          . as $text
          | def refuse: error("strftime cannot read \($text | tojson) as an ISO date or datetime");
            (match("\\A([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[Tt ]([0-9]{2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?"
                 + "(?:[Zz]|([+-])([01][0-9]|2[0-3])(?::?([0-5][0-9]))?)?)?\\z") // refuse)
          | [.captures[].string | if . == "-" then -1 elif . == "+" then 1 else (. // "0") | tonumber end]
          | [.[0], .[1] - 1, .[2], .[3], .[4], .[5]] as $fields
          | ($fields + [0, 0] | mktime) as $seconds
          | if ($seconds | gmtime[:6]) == $fields then $seconds - .[6] * (.[7] * 3600 + .[8] * 60) else refuse end;
        def _strftime(format): strftime(format);
        def strftime(format):
          if . == null then null elif type == "string" then _iso_seconds | _strftime(format) else _strftime(format) end;
        """;

    // jq 1.6 gets dates wrong under a TZ with summer time, so the service works the days out.
    private const string LocalDays = $$"""
        (.["{{DaysMember}}"]? // null) as $_days | (if $_days then del(.["{{DaysMember}}"]) else . end) |
        def today: $_days.today;
        def localDay:
          if . == null or test("\\A[0-9]{4}-[0-9]{2}-[0-9]{2}\\z") then .
          else $_days[.] // error("localDay takes a date or a datetime from the record") end;
        """;

    // Always one string: the value as JSON, or ! and the error as JSON.
    private const string Outcome = """
        def _outcome(expression):
          try ([limit(2; expression)]
               | if length == 1 then .[0] | tojson
                 elif length == 0 then error("the expression gave no value")
                 else error("the expression gave more than one value") end)
          catch ("!" + (tostring[:1000] | tojson));
        """;
}
