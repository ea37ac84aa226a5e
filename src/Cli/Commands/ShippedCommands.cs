using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde examples</c> and <c>sde schema</c>: the files that come with the tool.</summary>
internal static class ShippedCommands
{
    private const string Prefix = "examples/";

    public static IEnumerable<Command> Create() => [Examples(), Schema()];

    private static Command Schema()
    {
        var command = new Command("schema", "Print the JSON Schema of result.json.");
        command.SetAction(_ => Console.Out.Write(ResultSchema.Text()));
        return command;
    }

    private static Command Examples()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "Where to put them. Files that exist are left alone.",
            DefaultValueFactory = _ => "examples",
        };
        var command = new Command(
            "examples",
            "Write out the example series, a study file, and scripts that load results in Python and R."
        )
        {
            folder,
        };
        command.SetAction(given =>
        {
            var (path, assembly) = (given.GetRequiredValue(folder), typeof(ShippedCommands).Assembly);
            SettingsRules.Require(
                path != "" && !File.Exists(path),
                $"'{path}' is not a folder. Name one, or leave it out."
            );
            Directory.CreateDirectory(path);
            foreach (
                var name in assembly
                    .GetManifestResourceNames()
                    .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
                    .Order()
            )
            {
                var file = Path.Combine(path, name[Prefix.Length..]);
                Messages.Results([File.Exists(file) ? $"{file} exists, and was left alone" : file]);
                if (!File.Exists(file))
                {
                    AtomicFile.Write(file, assembly.GetManifestResourceStream(name)!.CopyTo);
                }
            }

            Messages.Note($"Try: {Shell.Command(["run", Path.Combine(path, "sunspots.csv"), "--transform", "sqrt"])}");
        });
        return command;
    }
}
