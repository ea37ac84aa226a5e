using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>Describes a wrong command line in one message.</summary>
internal static class Usage
{
    public static string? Mistake(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var help = $"`sde {(command is RootCommand ? "" : command.Name + " ")}--help` shows the usage.";

        // An unknown option would otherwise be taken for a file.
        var unknown = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Where(word => word is ['-', not (>= '0' and <= '9'), ..] && !File.Exists(word))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault();
        if (unknown is not null && parsed.Errors.Count + (parsed.Action is AsynchronousCommandLineAction ? 1 : 0) > 0)
        {
            var known = unknown.StartsWith('-')
                ? command.Options.Select(option => option.Name)
                : command.Subcommands.Select(other => other.Name);
            var slip = unknown.Split('=')[0];
            var suggestion = Names.Nearest(slip, known) is ['-', '-', .. var id]
                ? $" Did you mean {new Setting(id)}?"
                : Names.Suggest(slip, known);
            return $"Unknown {(unknown.StartsWith('-') ? "option" : command is RootCommand ? "command" : "argument")} '{Harmless(unknown)}'.{suggestion} {help}";
        }

        return parsed.Errors is [var first, ..] ? $"{first.Message} {help}" : null;
    }

    // A stray word may be a connection string with its password.
    private static string Harmless(string word) =>
        word.IndexOfAny(['=', ':']) is >= 0 and var end ? word[..(end + 1)] + "…" : word;
}
