using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Writing;

/// <summary>Names a setting by its option on the command line. The API and the stored results use these words too.</summary>
/// <param name="resume">The command that goes on with the run.</param>
internal sealed class ToolWords(string resume) : Words
{
    /// <summary>They name no folder or server, since a result's bytes must not depend on where it ran.</summary>
    public static ToolWords Anywhere { get; } = new("sde resume DIR");

    public static ToolWords OnServer(string sweep, string server) =>
        new(Shell.Command(["resume", sweep, "--server", server]));

    protected override string Name(string id, string? value)
    {
        if (id == Setting.Resume.Id)
        {
            return value is null ? $"`{resume}`" : $"`{resume} {Name(Setting.Iterations.Id, value)}`";
        }

        return value is null ? $"--{id}" : $"--{id} {Shell.Quote(value)}";
    }
}
