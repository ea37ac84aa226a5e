using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>Which project may use which. A change here is a change of design, and belongs in docs/architecture.md too.</summary>
public sealed class ProjectTests
{
    [Theory]
    [InlineData("Inference", "", "ChainNode Coordinator Formats Protocol Storage sde")]
    [InlineData("Protocol", "Inference", "ChainNode Coordinator Hosting Storage sde")]
    [InlineData("Formats", "Inference", "Coordinator Storage sde")]
    [InlineData("Storage", "Formats Protocol", "ChainNode Coordinator")]
    [InlineData("ChainNode", "Storage", "")]
    [InlineData("Coordinator", "Storage", "Hosting sde")]
    [InlineData("Hosting", "ChainNode Coordinator", "")]
    [InlineData("Cli", "Hosting", "")]
    public void A_project_has_only_its_references_and_friends(string project, string references, string friends)
    {
        var referenced = Items(project, "ProjectReference").Select(path => Path.GetFileNameWithoutExtension(path));
        var befriended = AssemblyOf(project)
            .GetCustomAttributes<InternalsVisibleToAttribute>()
            .Select(friend => friend.AssemblyName.Replace("SdeCluster.", ""))
            .Where(name => !name.EndsWith(".Tests", StringComparison.Ordinal) && name != "Benchmarks");

        Assert.Equal(references, Sorted(referenced));
        Assert.Equal(friends, Sorted(befriended));
    }

    [Fact]
    public void The_tool_uses_neither_actors_nor_databases_itself()
    {
        Assert.Equal("Spectre.Console System.CommandLine", Sorted(Items("Cli", "PackageReference")));
        Assert.All(Used("Cli"), name => Assert.DoesNotMatch("(?i)Akka|Npgsql|Sqlite|linq2db", name));
    }

    [Theory]
    [InlineData("Storage")]
    [InlineData("Coordinator")]
    [InlineData("Hosting")]
    public void What_the_tool_hosts_does_not_print(string project) =>
        Assert.DoesNotContain("System.Console", Used(project));

    private static Assembly AssemblyOf(string project) =>
        Assembly.Load(project == "Cli" ? "sde" : $"SdeCluster.{project}");

    private static IEnumerable<string> Used(string project) =>
        AssemblyOf(project).GetReferencedAssemblies().Select(name => name.Name!);

    private static IEnumerable<string> Items(string project, string kind) =>
        XDocument
            .Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj"))
            .Descendants(kind)
            .Select(item => item.Attribute("Include")!.Value);

    private static string Sorted(IEnumerable<string> names) => string.Join(' ', names.Order(StringComparer.Ordinal));
}
