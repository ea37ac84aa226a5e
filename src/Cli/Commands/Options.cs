using System.CommandLine;
using System.Globalization;

namespace SdeCluster.Cli.Commands;

/// <summary>Makes options whose errors name the option and what it takes, in any locale.</summary>
internal static class Options
{
    public static Option<int?> Whole(string name, string description, string placeholder = "N") =>
        Parsed<int>(name, description, placeholder, "a whole number");

    public static Option<long?> Long(string name, string description) =>
        Parsed<long>(name, description, "N", "a whole number");

    public static Option<double?> Number(string name, string description) =>
        Parsed<double>(name, description, "X", "a number");

    public static Option<string?> Text(string name, string description, string placeholder) =>
        new(name) { Description = description, HelpName = placeholder };

    /// <summary>A comma-separated list, which may also be given by repeating the option.</summary>
    public static Option<string[]> List(string name, string description, string placeholder = "LIST") =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = given =>
                [.. given.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries))],
        };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <summary>An environment variable, or null if it is unset or empty.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }

        return command;
    }

    private static Option<T?> Parsed<T>(string name, string description, string placeholder, string kind)
        where T : struct, System.Numerics.INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = given =>
            {
                var text = given.Tokens[^1].Value;
                if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
                {
                    return value;
                }

                given.AddError($"{name} takes {kind}, not '{text}'.");
                return null;
            },
        };
}
